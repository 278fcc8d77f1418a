"""A small file cannot make much work or take much room, and real ones are still read."""

import gzip
import json
from io import BytesIO
from random import Random
from zipfile import ZIP_DEFLATED, ZipFile

import pytest
from xlsxwriter import Workbook

from werdykt.errors import WerdyktError
from werdykt.store.cells import packed, unpacked

SHEET = "xl/worksheets/sheet1.xml"
WIDE = ",".join(["text", *(f"column_{at}" for at in range(998))])


def sharing(rows):
    """A workbook that stores each text once, as Excel does."""
    with Workbook(stream := BytesIO()) as book:
        sheet = book.add_worksheet()
        for at, row in enumerate(rows):
            sheet.write_row(at, 0, row)
    return stream.getvalue()


def stuffed(part, before, stuffing):
    old, stream = ZipFile(BytesIO(sharing([["text"], ["a"]]))), BytesIO()
    with ZipFile(stream, "w", ZIP_DEFLATED) as new:
        for name in old.namelist():
            data = old.read(name)
            new.writestr(name, data.replace(before, stuffing + before, name == part))
    return stream.getvalue()


def under_one_title():
    comments = "<wp:comment><wp:comment_content>a</wp:comment_content></wp:comment>" * 2_000
    item = f"<item><title>{'a' * 500_000}</title>{comments}</item>"
    return f'<rss xmlns:wp="http://wordpress.org/export/1.2/"><channel>{item}</channel></rss>'


BOMBS = {
    "shared.xlsx": ("file_expands", lambda: sharing([["text"], *[["word " * 6_000]] * 2_000])),
    "row.xlsx": ("file_workbook_too_large", lambda: stuffed(SHEET, b"</row>", b"<c/>" * 30_000)),
    "styles.xlsx": (
        "file_workbook_too_large",
        lambda: stuffed("xl/styles.xml", b"</cellXfs>", b"<xf/>" * 30_000),
    ),
    "spaces.xlsx": ("file_workbook_too_large", lambda: stuffed(SHEET, b"</row>", b" " * 2**25)),
    "title.xml": ("file_expands", under_one_title),
    "rows.txt.gz": ("file_too_many_rows", lambda: gzip.compress(b"a\n" * 30_000)),
    "spaces.txt.gz": ("file_gzip_too_large", lambda: gzip.compress(b" " * 2**25)),
    "name.csv": ("file_too_sparse", lambda: f"text,{'n' * 100_000}\n" + "a,\n" * 3_000),
    "name.jsonl": (
        "file_too_sparse",
        lambda: '{"text":"a"}\n' * 3_000 + json.dumps({"n" * 100_000: 1}),
    ),
    "keys.json": (
        "file_keys_too_long",
        lambda: json.dumps([{"text": "a", "k" * 20_000: {"a": 1}}]),
    ),
}


@pytest.mark.parametrize("name", BOMBS)
def test_a_file_that_would_expand_without_measure_is_refused(table, name, monkeypatch):
    monkeypatch.setattr("werdykt.files.package.MOST_HELD_TAGS", 20_000)
    cause, content = BOMBS[name]
    with pytest.raises(WerdyktError) as caught:
        table(name, content())
    assert caught.value.cause == cause


def test_a_workbook_with_a_long_article_beside_each_comment_is_read(table):
    random, article = Random(1), "Long article. " * 1_000
    rows = [[f"I say {random.randbytes(30).hex()}", article] for _ in range(2_000)]
    assert table("a.xlsx", sharing([["text", "context"], *rows])).total == 2_000


def test_a_plain_file_may_have_any_number_of_short_rows(table):
    assert table("a.txt", "a\n" * 30_000).total == 30_000


@pytest.mark.parametrize("line", ["a", "a" + "," * 998, "a,,, ,1,1"])
def test_a_sparse_row_is_stored_small_and_comes_back_whole(table, line):
    found = table("a.csv", f"{WIDE}\n{line}")
    [cells], columns = [row.numbered_cells for row in found], found.numbered_columns
    stored = json.dumps(packed(cells, columns))
    assert len(stored) < 100
    assert unpacked(json.loads(stored), columns) == cells


def test_cells_that_are_only_equal_are_stored_apart():
    cells = {"a": 1, "b": True, "c": 1.0, "d": None, "e": ""}
    assert repr(unpacked(packed(cells, list(cells)), list(cells))) == repr(cells)
