"""A sound file gives its comments, each with its number. A damaged one gives rows or a refusal."""

import csv
import gzip
import json
from io import BytesIO, StringIO
from xml.sax.saxutils import escape

import pytest

from tests.fuzz.inputs import ODD_CHARACTERS, PUNCTUATION, SENTENCES, damaged, tangle
from werdykt.errors import WerdyktError
from werdykt.files import open_results, open_table

CSV_SIGNS = [*',;\t|"\n\r ', '""', '"\n', "text", "komentarz", "sep=;", "Razem", "(zł)", "```", "1"]
JSON_SIGNS = [
    *'{}[],:"\\\n.',
    *('"text":', '"replies":[', '"item":', '"":', '{"a":', "null", "NaN", "1e999", "9" * 40),
    *("\\ud83d", "\\ude00", "\\u0000", "\\u", "true", "-0.0"),
]
JSON_KEYS = [
    *("text", "body", "comments", "replies", "children", "data", "item", "items", "", ".", "a.b"),
    *("id", "author", "created_at", "lang", "ref", "kind", "data.text", "werdykt:row", "\ud83d"),
]
XML_SIGNS = [
    *"<>&\"'/\n",
    *("<![CDATA[", "]]>", "<!--", "-->", "<?x ", "?>", "<!DOCTYPE a>", "&#0;", "&#xD800;", "&a;"),
    *("<a>", "</a>", "<a/>", ' xmlns="a"', ' encoding="utf-16"', "<post/>", "<wp:comment/>"),
]


@pytest.fixture
def read(tmp_path):
    def read(name, data, column=None):
        (path := tmp_path / name).write_bytes(data)
        with open_table(path, column) as table:
            rows = list(table)
        assert len(rows) == table.total
        assert [row.number for row in rows] == sorted(row.number for row in rows)
        with open_results(BytesIO(), "csv", table.numbered_columns) as write:
            for row in rows:
                assert list(row.cells) == table.columns
                assert (row.comment is None) != (row.fault is None)
                json.dumps([row.cells, table.sample], allow_nan=False, ensure_ascii=False).encode()
                write(row.numbered_cells, row.failure())
        return [(row.number, row.comment and row.comment.text) for row in rows]

    return read


@pytest.fixture
def survive(read):
    def survive(random, name, data):
        column = random.choice([None, None, None, "text", "column 2", "data.text", "."])
        if random.random() < 0.05:
            data = damaged(random, gzip.compress(data, mtime=0), ["\0"])
        try:
            read(random.choice([name, name, name, "upload", "upload.txt"]), data, column)
        except WerdyktError as refusal:
            str(refusal).encode()

    return survive


def comments(random):
    pieces = [*SENTENCES, *PUNCTUATION[:-1], *ODD_CHARACTERS]
    return [
        f"{random.choice(SENTENCES)}{tangle(random, pieces, 6)} {random.choice(SENTENCES)}"
        for _ in range(random.choice([1, 2, 3, 8]))
    ]


def encoded(random, text):
    return text.encode(random.choice(["utf-8", "utf-8", "utf-8-sig", "utf-16"]))


def delimited_file(random):
    """Its content, and the number and text of each comment."""
    names = ["Treść", *random.sample(["id", "author", "score", "data"], random.randint(1, 4))]
    random.shuffle(names)
    rows, expected = [*random.choice([[], [], [["Raport z forum"], []]]), names], []
    for text in comments(random):
        rows += [[]] * (random.random() < 0.1)
        rows.append([text if name == "Treść" else random.randrange(999) for name in names])
        expected.append((len(rows), text.replace("\n\ufeff", "\n")))  # as where two files join
    quoting = random.choice([csv.QUOTE_MINIMAL, csv.QUOTE_ALL])
    csv.writer(out := StringIO(), delimiter=random.choice(",;\t|"), quoting=quoting).writerows(rows)
    return encoded(random, out.getvalue()), expected


def json_file(random, texts):
    """Comments in threads, in a list that is wrapped, and with their text wrapped or not."""
    top, wrapped = [], random.random() < 0.3
    open_lists = [top]
    for number, text in enumerate(texts):
        del open_lists[random.randint(1, len(open_lists)) :]
        own = {"id": number, "text": text, "replies": []}
        open_lists[-1].append({"data": own} if wrapped else own)
        open_lists.append(own["replies"])
    whole = random.choice([top, {"comments": top}, {"page": 1, "result": {"items": top}}])
    style = {"indent": random.choice([None, 1]), "ensure_ascii": random.random() < 0.5}
    return encoded(random, json.dumps(whole, **style))


def any_json(random, depth=0):
    shape, size = random.random() * (1 + depth / 3), range(random.randint(0, 4))
    if shape < 0.5:
        return {random.choice(JSON_KEYS): any_json(random, depth + 1) for _ in size}
    if shape < 0.9:
        return [any_json(random, depth + 1) for _ in size]
    return random.choice([*SENTENCES, *JSON_KEYS, None, True, 7, 10**30, 0.5, 1e308])


def xml_file(random, texts):
    def written(text):
        in_section = f"<![CDATA[{text.replace(']]>', ']]]]><![CDATA[>')}]]>"
        return random.choice([escape(text), in_section])

    wordpress = (
        '<rss xmlns:wp="http://wordpress.org/export/1.2/"><channel><item><title>A</title>',
        "<wp:comment><wp:comment_date>2020-01-02 03:04:05</wp:comment_date>"
        "<wp:comment_content>{}</wp:comment_content></wp:comment>\n",
        "</item></channel></rss>",
    )
    disqus = (
        '<disqus xmlns="http://disqus.com" xmlns:dsq="http://disqus.com/disqus-internals">'
        '<thread dsq:id="1"><title>A</title></thread>',
        '<post dsq:id="2"><message>{}</message><thread dsq:id="1"/></post>\n',
        "</disqus>",
    )
    start, each, end = random.choice([wordpress, disqus])
    body = "".join(each.format(written(text)) for text in texts)
    return encoded(random, f'<?xml version="1.0"?>\n{start}{body}{end}')


def test_delimited(fuzz, read, survive):
    def attempt(random):
        data, expected = delimited_file(random)
        assert read("upload.csv", data) == expected, data
        survive(random, "upload.csv", damaged(random, data, CSV_SIGNS))
        survive(random, "upload.csv", tangle(random, [*CSV_SIGNS, *SENTENCES], 40).encode())

    fuzz(attempt, 60)


def test_json(fuzz, read, survive):
    def attempt(random):
        data = json_file(random, texts := comments(random))
        assert read("upload.json", data) == list(enumerate(texts, 1)), data
        survive(random, "upload.json", damaged(random, data, JSON_SIGNS))
        lines = [json.dumps(any_json(random)).encode() for _ in range(3)]
        survive(random, "upload.json", lines[0])
        survive(random, "upload.jsonl", damaged(random, b"\n".join(lines), JSON_SIGNS))

    fuzz(attempt, 150)


def test_xml(fuzz, read, survive):
    def attempt(random):
        data = xml_file(random, texts := comments(random))
        expected = [text.replace("\uffff", "\ufffd") for text in texts]  # XML cannot hold it
        assert read("upload.xml", data) == list(enumerate(expected, 1)), data
        survive(random, "upload.xml", damaged(random, data, XML_SIGNS))

    fuzz(attempt, 150)
