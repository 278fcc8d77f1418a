import json
from datetime import datetime, time
from io import BytesIO

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from openpyxl import load_workbook

from werdykt.files import open_results, open_table
from werdykt.verdict import Categories, Span, Verdict

VERDICT = Verdict(
    text="Ty ośle",
    label="toxic",
    score=0.91234,
    action="reject",
    categories=Categories(insult=0.9, threat=0.1),
    spans=[Span(start=3, end=7, text="ośle", score=0.8, source="screen")],
)


def written(kind, *rows, verdict=VERDICT):
    stream = BytesIO()
    with open_results(stream, kind, list(rows[0])) as write:
        for cells in rows:
            write(cells, verdict)
    return stream.getvalue()


def test_csv_is_as_polish_excel_expects():
    assert written("csv", {"treść": "Ty ośle", "Label": -1.5}).decode() == (
        "\ufefftreść;Label;werdykt_label;score;action;categories;highlighted_words;rationale;"
        "needs_review;error;findings\r\nTy ośle;-1,5;toxic;0,9123;reject;insult;ośle;;false;;\r\n"
    )


@pytest.mark.parametrize("text", ["=1+1", "+1", "-1+1", "@Ola", " =1", "\t1"])
def test_a_formula_stays_text(text):
    verdict = VERDICT.but(rationale=text)
    assert written("csv", {text: text}, verdict=verdict).decode().count(f"'{text};") == 3
    cell = load_workbook(BytesIO(written("xlsx", {"text": text}))).active["A2"]
    assert (cell.value, cell.data_type) == (text, "s")


def test_awkward_cells_do_not_corrupt_a_workbook(read):
    cells = {"text": "a\x00\x0b\ud83d", "long": "😀" * 20_000, "id": 10**18 + 1, "tags": ["ż"]}
    [row] = read("a.xlsx", written("xlsx", cells))
    assert [row.cells[name] for name in cells] == [
        "a\x00\x0b\ufffd",
        "😀" * 16_383 + "…",
        "1000000000000000001",
        '["ż"]',
    ]


def test_a_full_sheet_continues_on_the_next(monkeypatch):
    monkeypatch.setattr("werdykt.files.sheets.MOST_SHEET_ROWS", 3)
    book = load_workbook(BytesIO(written("xlsx", *({"n": n} for n in range(5)))))
    columns = [[cell.value for cell in sheet["A"]] for sheet in book]
    assert columns == [["n", 0, 1], ["n", 2, 3], ["n", 4]]


def test_json_lines_hold_the_verdict_and_any_cells():
    verdict = VERDICT.model_dump(mode="json")
    [line] = written("jsonl", {"text": "a\u2028b"}).decode().splitlines()
    assert json.loads(line) == verdict | {"row": {"text": "a\u2028b"}}
    assert json.loads(written("jsonl", {})) == verdict


# Each opens with a letter, so that it is neither blank nor like a formula.
comments = st.text(st.sampled_from(',;\t|"\n \\') | st.characters(min_codepoint=32, codec="utf-8"))
comments = comments.map(lambda text: "ż" + text.replace("\ufeff", ""))


@pytest.mark.parametrize("kind", ["csv", "xlsx"])
@settings(derandomize=True, deadline=None, max_examples=30)
@given(st.lists(comments, min_size=1, max_size=5))
def test_results_read_back_as_the_same_comments(tmp_path_factory, kind, texts):
    path = tmp_path_factory.getbasetemp() / f"results.{kind}"
    path.write_bytes(written(kind, *({"text": text} for text in texts)))
    with open_table(path) as table:
        assert [row.comment.text for row in table] == texts


def numbered(kind, tmp_path):
    """Results whose columns and cells have been through JSON, as a job's have."""
    (path := tmp_path / "in.csv").write_text("Raport\ntext;source_row\na;x\n\nb;y")
    stream = BytesIO()
    with open_table(path) as table, open_results(stream, kind, table.numbered_columns) as write:
        for row in table:
            write(json.loads(json.dumps(row.numbered_cells)), VERDICT)
    return stream.getvalue().decode("utf-8-sig").splitlines()


def test_the_sources_row_number_comes_after_the_other_columns(tmp_path):
    header, *rows = numbered("csv", tmp_path)
    assert header.startswith("text;source_row;label;")
    assert header.endswith(";error;findings;werdykt_source_row")
    assert [row.rpartition(";")[2] for row in rows] == ["3", "5"]


def test_json_lines_give_the_row_number_beside_the_cells(tmp_path):
    result = json.loads(numbered("jsonl", tmp_path)[1])
    assert (result["source_row"], result["row"]) == (5, {"text": "b", "source_row": "y"})


def test_a_worksheets_dates_come_back_as_dates(read, workbook):
    moments = [*map(datetime.fromisoformat, ["2026-03-01T10:30:15", "2026-03-01"]), time(10, 30)]
    [row] = read("a.xlsx", workbook(Dane=[["text", "a", "b", "c"], ["25:61:00", *moments]]))
    cells = load_workbook(BytesIO(written("xlsx", row.cells))).active[2][:4]
    assert [cell.value for cell in cells] == ["25:61:00", *moments]
    assert cells[2].number_format == "yyyy-mm-dd"
