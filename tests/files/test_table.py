import gzip
import subprocess
import sys
import tracemalloc

import pytest

from werdykt.errors import WerdyktError
from werdykt.files import open_table
from werdykt.files.limits import MOST_BYTES


@pytest.mark.parametrize("name", ["a.txt", "stdin"])
@pytest.mark.parametrize(
    "lines", [["No, comment", "Yes, please"], ["[b]hej[/b]", '"a'], ["text", "a;b"], ["a,b", "c,d"]]
)
def test_plain_lines_stay_plain(texts, name, lines):
    assert texts(name, " \n\n".join(lines)) == lines


@pytest.mark.parametrize("name", ["a.txt", "stdin"])
def test_a_table_is_recognised_by_its_header(texts, name):
    assert texts(name, "id\ttext\n1\ta, b\n".encode("utf-16")) == ["a, b"]


@pytest.mark.parametrize("name", ["a.txt", "stdin"])
def test_a_table_is_recognised_by_names_above_numbers(texts, name):
    assert texts(name, "id, text\n1, a\n2, b") == ["a", "b"]
    unknown = "id,uwaga\n1,a\n2,b"
    with pytest.raises(WerdyktError, match='It has "id", "uwaga"'):
        texts(name, unknown)
    assert texts(name, unknown, "uwaga") == ["a", "b"]
    assert texts(name, unknown, "text") == unknown.split()


def test_valid_details_are_taken_and_others_dropped(read):
    [row] = read("a.csv", "ID,text,lang,author,ref,Created At\n7,a,PL-pl,Ola,,wczoraj")
    expected = {"text": "a", "id": "7", "language": "pl", "author": "Ola"}
    assert row.comment.model_dump(exclude_defaults=True) == expected


def test_a_bad_row_is_held_for_review(read):
    verdict = read("a.jsonl", '{"text": "a"}\n{"id": "7"}')[1].failure()
    assert (verdict.id, verdict.action, verdict.label) == ("7", "hold", None)
    assert verdict.needs_review
    assert (verdict.error.code, verdict.error.message) == ("bad_row", 'Row 2: "text" is missing.')


@pytest.mark.parametrize(
    ("name", "content"), [("a.csv", "id,text\n7,"), ("a.jsonl", '{"id": 7, "text": ""}')]
)
def test_an_empty_text_is_an_empty_comment(read, name, content):
    assert [row.comment.text for row in read(name, content)] == [""]


@pytest.mark.parametrize(
    ("content", "cause"),
    [(b"", "no comments"), (b"\xd0\xcf\x11\xe0", "old"), (bytes(range(256)), "neither text")],
    ids=["empty", "xls", "binary"],
)
def test_other_files_are_refused(read, content, cause):
    with pytest.raises(WerdyktError, match=cause):
        read("a.csv", content)


def test_a_missing_file_is_named(tmp_path):
    with pytest.raises(WerdyktError, match=r'"a\.csv": No such'), open_table(tmp_path / "a.csv"):
        pass


def test_a_huge_file_is_refused_unread(tmp_path):
    path = tmp_path / "a.csv"
    with path.open("wb") as stream:
        stream.truncate(MOST_BYTES + 1)
    with pytest.raises(WerdyktError, match="limit is 1,024 MB"), open_table(path):
        pass


@pytest.mark.parametrize(
    ("name", "start", "row", "end"),
    [("a.csv", "id,text\n", "1,{}\n", ""), ("a.json", '{"texts":[', '"{}",', '"a"]}')],
)
def test_memory_does_not_grow_with_the_rows(tmp_path, name, start, row, end):
    def peak(rows):
        (tmp_path / name).write_text(start + row.format("word " * 200) * rows + end)
        tracemalloc.start()
        try:
            with open_table(tmp_path / name) as table:
                assert all(row.comment for row in table)
            return tracemalloc.get_traced_memory()[1]
        finally:
            tracemalloc.stop()

    assert peak(3_000) < 1.2 * peak(300)


def test_spreadsheet_libraries_load_only_when_needed():
    check = "import sys, werdykt.files; assert not {'openpyxl', 'xlsxwriter'} & set(sys.modules)"
    subprocess.run([sys.executable, "-c", check], check=True)


def test_a_gzipped_workbook_is_read(texts, workbook):
    assert texts("a.xlsx.gz", gzip.compress(workbook(Dane=[["text"], ["a"]]))) == ["a"]


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (gzip.compress(b"text\na\nb")[:-6], "damaged"),
        (gzip.compress(gzip.compress(b"a")), "twice"),
        (gzip.compress(b"a.csv".ljust(257, b"\0") + b"ustar"), "tar archive"),
        (gzip.compress(b"a\n" * 2**20), "unpacks to more than 1 MB"),
    ],
    ids=["cut", "twice", "tar", "bomb"],
)
def test_bad_gzip_is_refused(read, monkeypatch, content, cause):
    monkeypatch.setattr("werdykt.files.formats.ALWAYS_CHARACTERS", 2**20)
    with pytest.raises(WerdyktError, match=rf'"a\.csv\.gz".*{cause}'):
        read("a.csv.gz", content)
