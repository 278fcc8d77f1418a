"""Which column is read, and which row is the header."""

import pytest

from werdykt.errors import WerdyktError

RUDE, KIND = "Ty idioto, naucz się czytać", "Dziękuję za ten tekst"


def sheet(header, *others):
    """Two comments, each after the same other cells."""
    return "\n".join([header, *(";".join([*others, text]) for text in (RUDE, KIND))])


@pytest.mark.parametrize(
    "other",
    ["3", "1 200", "12 komentarzy", "2026-03-01", "https://example.org/1", "c-10423", "tak", ""],
)
@pytest.mark.parametrize("name", ["Komentarz", "Komentarze", "message"])
def test_a_name_above_other_things_gives_way(texts, name, other):
    assert texts("a.csv", sheet(f"{name};Wiadomość", other)) == [RUDE, KIND]


def test_a_name_above_a_few_categories_gives_way(table):
    rows = [f"{kind};{RUDE} {at}" for at, kind in enumerate(["zdjęcie", "film"] * 4)]
    assert table("a.csv", "\n".join(["Treść;Wpis", *rows])).column == "Wpis"


@pytest.mark.parametrize(
    "comments", [["idiota", "ok"], ["997", "3,5", "112", "ok"], ["👍", "+1"], ["997"], ["nie"]]
)
def test_short_comments_are_still_comments(texts, comments):
    content = "\n".join(["text;context", *(f"{text};{KIND}" for text in comments)])
    assert texts("a.csv", content) == comments


def test_short_comments_do_not_give_way_to_longer_notes(texts):
    assert texts("a.csv", sheet("text;message", "idiota")) == ["idiota", "idiota"]


def test_a_refusal_lists_the_columns_and_points_at_the_sentences(read, texts):
    content = sheet("Data;Komentarze;Głos", "03.10.2026", "4")
    with pytest.raises(WerdyktError) as refusal:
        read("a.csv", content)
    assert 'It has "Data", "Komentarze", "Głos". There are sentences in "Głos"' in str(
        refusal.value
    )
    assert texts("a.csv", content, "Głos") == [RUDE, KIND]
    assert texts("a.csv", content, "Komentarze") == ["4", "4"]


@pytest.mark.parametrize(
    "content",
    [
        f"Data;Typ;Głos\n03.10.2026;odpowiedź;{RUDE}\n04.10.2026;komentarz;{KIND}",
        f"Data;Typ;Głos\n03.10.2026;komentarz;{RUDE}\n04.10.2026;odpowiedź;{KIND}",
        f"Kto;Typ;Głos\nJan;post;{RUDE}\nOla;comment;{KIND}",
        "Kto;Typ;Głos\nJan;odpowiedź;debil\nOla;komentarz;super\nEwa;odpowiedź;tak",
        "Nr;Kto;Głos\n1;Jan;debil\n2;Ola;tekst\n3;Ewa;super",
    ],
)
def test_a_data_row_is_not_taken_for_the_header(read, content):
    with pytest.raises(WerdyktError, match=r'It has "\w+", "\w+", "Głos"'):
        read("a.csv", content)
    assert len(read("a.csv", content, "Głos")) == content.count("\n")


def test_columns_without_a_header_are_named_by_number(read, texts):
    content = f"03.10.2026;komentarz;{RUDE}\n04.10.2026;komentarz;{KIND}"
    with pytest.raises(WerdyktError, match='sentences in "column 3"') as refusal:
        read("a.csv", content)
    assert RUDE not in str(refusal.value)
    assert texts("a.csv", content, "column 3") == [RUDE, KIND]


@pytest.mark.parametrize(
    "top",
    [
        "text;2025;2026",
        "Grupa;Grupa;Grupa\ntext;likes;shares",
        "Komentarz\ntext;likes;shares",
        "Comment:;made by hand\n\ntext;likes;shares",
        "text;Czy to jest obraźliwe?;Ile lat ma autor?",
    ],
)
def test_an_odd_header_is_still_the_header(texts, top):
    assert texts("a.csv", f"{top}\n{RUDE};1;2\n{KIND};3;4") == [RUDE, KIND]


@pytest.mark.parametrize(
    "lines",
    [
        [RUDE, "Dzięki, super"],
        ["Hej,ty,tam", "No,tak", "a,b,c,d", "Dobrze"],
        ["Kosztuje 2,50 zł, drogo", "No, nie wiem", "Tak, tak, tak"],
        [RUDE, KIND, "komentarz", "ok"],
        ["hej ;) co tam", "nic ;) a u ciebie"],
    ],
)
def test_one_column_without_a_header_stays_whole(texts, lines):
    assert texts("a.csv", "\n".join(lines)) == lines


@pytest.mark.parametrize(
    "header",
    [
        "Komentarze",
        "Opinia",
        "Treść posta",
        "Raport\n\nOpinia",
        "sep=,\nOpinia",
        "# Exported: today\nOpinia",
    ],
)
def test_one_column_with_a_header_may_hold_commas(texts, header):
    assert texts("a.csv", f"{header}\n{RUDE}\nDzięki, super") == [RUDE, "Dzięki, super"]


@pytest.mark.parametrize("name", ["a.csv", "a.txt", "stdin"])
@pytest.mark.parametrize(
    "content",
    [
        "Kwota\n12,50\n99,00",
        "12.50\n1200\n-3",
        "amount\n$1,200.00\n$13.10\n$4.00",
        "12 zł\n1 300,50 zł\n7 zł",
        "2026-03-01\n2026-03-02\n2026-03-03",
    ],
)
def test_a_column_of_amounts_is_refused(read, name, content):
    with pytest.raises(WerdyktError, match="--column"):
        read(name, content)


def test_numbers_are_read_if_the_user_insists(texts):
    assert texts("a.csv", "997\n112\n999", "text") == ["997", "112", "999"]


def test_titles_and_totals_are_left_out_and_counted(table):
    found = table("a.csv", f"Raport\nid;text;likes\n1;{RUDE};2\n2;Razem;3\nRazem:;;5")
    assert (found.total, found.skipped) == (2, {"rows above the header": 1, "the totals row": 1})
