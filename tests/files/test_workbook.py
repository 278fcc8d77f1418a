from datetime import datetime

import pytest

from werdykt.errors import WerdyktError


def test_the_table_is_found_among_sheets_and_titles(read, workbook):
    day = datetime.fromisoformat("2024-03-15T10:00:00")
    rows = [["Raport"], [], [None, "id", "Treść", "created_at"], [None, 7, 997, day]]
    [row] = read("upload", workbook(Opis=[["Eksport z forum"]], Dane=rows))
    assert row.cells == {"id": 7, "Treść": 997, "created_at": "2024-03-15T10:00:00"}
    assert (row.number, row.comment.text, row.comment.created_at) == (4, "997", day)


def test_a_comment_mistaken_for_a_formula_is_read_as_typed(texts, workbook):
    content = workbook(Dane=[["text"], ["=D dobre"], ["a"], ["=) hej"]])
    assert texts("a.xlsx", content) == ["=D dobre", "a", "=) hej"]


def test_two_sheets_of_comments_are_ambiguous(read, workbook):
    with pytest.raises(WerdyktError, match='any of the sheets "Maj", "Luty"'):
        read("a.xlsx", workbook(Maj=[["text"], ["a"]], Luty=[["text"], ["b"]]))


def test_a_cut_workbook_is_refused(read, workbook):
    with pytest.raises(WerdyktError, match="damaged"):
        read("a.xlsx", workbook(Dane=[["text"], ["a"]])[:-200])


def test_a_workbook_that_unpacks_too_large_is_refused(read, workbook, monkeypatch):
    monkeypatch.setattr("werdykt.files.package.MOST_UNPACKED_BYTES", 1_000)
    with pytest.raises(WerdyktError, match="unpacks to"):
        read("a.xlsx", workbook(Dane=[["text"], ["a"]]))


def test_an_empty_cell_is_an_empty_comment_as_in_csv(texts, workbook):
    content = workbook(Dane=[["id", "text"], [1, "a"], [2], [3, None]])
    assert texts("a.xlsx", content) == texts("a.csv", "id,text\n1,a\n2,\n3,") == ["a", "", ""]


def test_a_summary_and_a_totals_row_are_not_comments(texts, workbook):
    content = workbook(
        Suma=[["Miesiąc", "Komentarze"], ["maj", 2]],
        Dane=[["id", "Treść", "Głosy"], [1, "a", 2], [2, "b", 3], ["Razem", None, "=SUM(C2:C3)"]],
    )
    assert texts("a.xlsx", content) == ["a", "b"]
