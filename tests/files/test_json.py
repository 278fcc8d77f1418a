import json

import pytest

from werdykt.errors import WerdyktError


@pytest.mark.parametrize("name", ["a.json", "stdin"])
@pytest.mark.parametrize(
    "content",
    [
        '["a", "b"]',
        '[{"text": "a"}, "b"]',
        '{"texts": ["a", "b"], "tags": ["x"]}',
        '{"message": "ok", "data": [{"body": "a", "tags": ["x"]}, {"body": "b"}]}',
        '{"text": "the post", "thread": {"comments": ["a", "b"]}}',
        '{"anything": ["a", "b"], "pages": [1, 2]}',
        '{"text": "a"}\n{"text": "b"}\n',
    ],
)
def test_the_comments_are_found(texts, name, content):
    assert texts(name, content) == ["a", "b"]


def test_a_lone_object_is_one_comment(texts):
    assert texts("a.json", '{"text": "a", "tags": ["x"]}') == ["a"]


def test_a_list_may_be_misnamed_json_lines(texts):
    assert texts("a.jsonl", '[\n{"text": "a"},\n{"text": "b"}\n]') == ["a", "b"]


def test_every_key_is_a_column(read):
    first, _ = read("a.json", '[{"text": "a", "x": [1.5]}, {"y": 1, "text": "b"}]')
    assert json.dumps(first.cells) == '{"text": "a", "x": [1.5], "y": null}'


def test_a_bad_item_costs_no_other(texts):
    assert texts("a.json", '[null, {"text": []}, {"id": 1}, "a"]') == [None, None, None, "a"]


@pytest.mark.parametrize("bad", ["{oops", "[" * 5_000, '{"a":' * 40 + "1" + "}" * 40, "7"], ids=len)
def test_a_bad_line_costs_no_other(read, bad):
    first, second = read("a.jsonl", f'{bad}\n\n{{"text": "a", "x": NaN}}')
    assert first.fault
    assert (second.number, second.cells) == (3, {"text": "a", "x": None})


def test_half_an_emoji_is_replaced_wherever_it_falls(texts):
    text = "\ud83d x \ude00 😀 \\ud83d some plain words"
    found = texts("a.json", json.dumps([text] * 3_000))
    assert set(found) == {"\ufffd x \ufffd 😀 \\ud83d some plain words"}


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ('["secret", "b"', "not valid JSON"),
        ('[{"text": "secret", "id": ' + "9" * 5_000 + "}]", "4,300 digits"),
        ('{"a": ["secret"], "b": ["c"]}', 'any of the lists "a", "b"'),
        ('{"comments": []}', "no comments"),
        ("[" * 100_000, "nested more than 32"),
    ],
    ids=["cut", "number", "two", "empty", "deep"],
)
def test_a_refusal_names_the_cause_but_no_comment(read, content, cause):
    with pytest.raises(WerdyktError, match=cause) as refusal:
        read("a.json", content)
    assert "secret" not in str(refusal.value)


@pytest.mark.parametrize("padding", [0, 62_000], ids=["in one read", "across two"])
def test_a_number_that_would_crash_the_parser_is_refused(texts, padding):
    start, number = f'[{{"text": "\\"{"a" * padding}\\\\", "other": ', "9" * 5_000
    assert len(texts("a.json", f'{start}"{number}"}}]')) == 1
    with pytest.raises(WerdyktError, match="more than 4,300 digits"):
        texts("a.json", f'{start}{number}, "score": 1.5}}]')


def test_half_an_emoji_in_the_path_to_the_text_is_replaced(table):
    found = table("a.jsonl", '{"\\ud83d": {"text": "a b c"}}\n' * 2)
    assert [row.cells for row in found] == [{"\ufffd.text": "a b c"}] * 2
