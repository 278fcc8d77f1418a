import pytest

from werdykt.errors import WerdyktError
from werdykt.files.limits import MOST_ROW_CHARACTERS

POLISH = "Zażółć gęślą jaźń"


@pytest.mark.parametrize(
    "encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "cp1250", "iso8859-2"]
)
def test_the_encoding_is_recognised(texts, encoding):
    assert texts("a.csv", f"id;Treść\r\n1;{POLISH}\r\n".encode(encoding)) == [POLISH]


def test_the_first_polish_letter_may_come_late(texts):
    content = "text\n" + f"{'plain ' * 200}\n" * 300 + POLISH
    assert texts("a.csv", content.encode("cp1250"))[-1] == POLISH


@pytest.mark.parametrize(
    "content",
    [
        'id,text\n1,"a, b"\n2,c',
        "id;Treść komentarza\n1;a, b\n2;c",
        "id\tcomment_text\n1\ta, b\n2\tc",
        'id, text\n1, "a, b"\n2, c',
        "sep=;\nid;text\n1;a, b\n2;c",
        "Komentarze\nStan na 1 maja;\n\nid;opinia\n1;a, b\n;\n2;c",
        "id;text\n1;a, b;\n2;c;",
        "id;text\n1;a, b\n\ufeffid;text\n2;c",
        "text;comments;post\na, b;3;x\nc;4;y",
        "text\na, b\nc",
        "Komentarze\na, b\nc",
        "a, b\nc",
        "```csv\nid;text\n1;a, b\n2;c\n```",
        "text;price\n;(zł)\na, b;1\nc;2",
    ],
)
def test_an_ordinary_file_reads_like_a_clean_one(texts, content):
    assert texts("a.csv", content) == ["a, b", "c"]


def test_rows_are_numbered_as_in_a_spreadsheet(read):
    rows = read("a.csv", 'Raport\r\nid,text\r\n1,"a\r\nb"\r\n\r\n2,c')
    assert [(row.number, row.comment.text) for row in rows] == [(3, "a\nb"), (5, "c")]


@pytest.mark.parametrize(
    "bad",
    [b'2,"never closed', b"2,one, too many", b"2", b"2,g\xb3upi", b"x" * 2_000_005],
    ids=["quote", "wide", "short", "encoding", "huge"],
)
def test_a_bad_row_costs_no_other(texts, bad):
    content = "id,text\n1,żółć\n".encode() + bad + b'\n3,c\n4,"d"\n'
    assert texts("a.csv", content) == ["żółć", None, "c", "d"]


def test_a_comment_may_open_with_a_quotation(texts):
    assert texts("a.tsv", 'id\ttext\n1\t"Ekspert" z ciebie\n') == ['"Ekspert" z ciebie']


def test_a_long_comment_is_left_to_the_pipeline(texts):
    text = "a" * (MOST_ROW_CHARACTERS // 2)
    assert texts("a.csv", f"id,text\n1,{text}") == [text]


def test_unnamed_and_repeated_columns_are_kept(read):
    [row] = read("a.csv", ",text,x,,x\n0,a,1,2,3")
    assert list(row.cells) == ["column 1", "text", "x", "column 4", "x (2)"]


def test_the_user_may_name_the_column(texts):
    assert texts("a.csv", "Tytuł\ntext;Głos\na;b", "glos") == ["b"]


@pytest.mark.parametrize(
    ("content", "column", "cause"),
    [
        ("text,komentarz\nsecret,b", None, 'any of the columns "text", "komentarz"'),
        ("text,text\nsecret,b", None, "any of the columns"),
        ("1,secret\n2,b", None, "no column with a name like"),
        ("id,text\n1,secret", "body", 'no column "body". It has "id", "text"'),
        ("id,text\n", None, "no comments"),
        ("text" + ",x" * 1_000 + "\nsecret", None, "more than 1,000 columns"),
        ("id,text\n" + '1,"secret\n' * 1_100, None, "never closed"),
    ],
    ids=["two", "twins", "headless", "missing", "empty", "wide", "quotes"],
)
def test_a_refusal_names_the_file_and_the_cause_but_no_comment(read, content, column, cause):
    with pytest.raises(WerdyktError, match=rf'"a\.csv".*{cause}') as refusal:
        read("a.csv", content, column)
    assert "secret" not in str(refusal.value)


@pytest.mark.parametrize(
    ("encoding", "text"),
    [
        *(
            ("cp1252", text)
            for text in [
                "It cost £5",
                "So naïve",
                "A jalapeño, señor",
                "Très bien, déjà vu",
                "The crêpe was cold",
                "½ a pint at ±5°",
                "¿Qué? ¡No!",
                "São Paulo and Malmö, 3 m² each",
            ]
        ),
        *(
            (encoding, text)
            for encoding in ("cp1250", "iso8859-2")
            for text in [
                "Będzie dobrze",
                "Łódź",
                "Co was to obchodzi, będzie jak jest",
                "5 zł",
                "że co",
                "są",
                "Dzień dobry",
                "Lech Wałęsa was in the café",
                "Děkuji, to je skvělý článek",
            ]
        ),
    ],
)
def test_western_and_central_encodings_are_told_apart(texts, encoding, text):
    assert texts("a.csv", f"id;text\n1;{text}".encode(encoding)) == [text]


@pytest.mark.parametrize("delimiter", ",;\t")
@pytest.mark.parametrize("after", [[], ["Ola"]])
def test_two_stray_quotation_marks_do_not_merge_rows(texts, delimiter, after):
    comments = ['"Experts are idiots', "fine", 'my screen is 27"', "ok"]
    rows = [("id", "text"), *((str(at), text) for at, text in enumerate(comments))]
    assert texts("a.csv", "\n".join(delimiter.join([*row, *after]) for row in rows)) == comments


@pytest.mark.parametrize(
    ("delimiter", "text"),
    [
        (",", "Hello\nWell, yes"),
        (",", "Cena:\n2,50 zł"),
        (",", "Lata:\n2020, dobry rok"),
        (";", "Hej\nno;)"),
        ("\t", "Kod:\n\twcięcie"),
        ("\t", "Tabela:\nimię\twiek"),
    ],
)
def test_a_quoted_comment_may_look_a_little_like_rows(texts, delimiter, text):
    assert texts("a.csv", f'id{delimiter}text\n1{delimiter}"{text}"') == [text]


def test_a_tsv_file_needs_no_quoting(texts):
    assert texts("a.tsv", 'id\ttext\n1\t"Experts\n2\tok') == ['"Experts', "ok"]
