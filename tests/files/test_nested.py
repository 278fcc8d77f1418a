"""JSON in the shapes that platforms give it."""

import json

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from werdykt.errors import WerdyktError
from werdykt.files import open_table

A, B, C = "You are a moron", "Thanks for the update", "I do not agree"


def listing(*children):
    return {"kind": "Listing", "data": {"after": None, "children": list(children)}}


def reddit(body, *replies):
    data = {"id": body[0], "author": "ann", "body": body, "body_html": f"<p>{body}</p>"}
    return {"kind": "t1", "data": data | {"replies": listing(*replies) if replies else ""}}


def youtube(text):
    return {"id": text[0], "snippet": {"textDisplay": f"{text}<br>", "textOriginal": text}}


POST = {"kind": "t3", "data": {"title": "A new bridge", "selftext": "What do you think of it?"}}
MORE = {"kind": "more", "data": {"count": 4, "children": ["k1", "k2"]}}
SHAPES = {
    "reddit": [listing(POST), listing(reddit(A, reddit(B, MORE)), reddit(C), MORE)],
    "youtube": {
        "items": [
            {"snippet": {"topLevelComment": youtube(A)}, "replies": {"comments": [youtube(B)]}},
            {"snippet": {"topLevelComment": youtube(C)}},
        ]
    },
    "discourse": {
        "title": "A new bridge",
        "tags": ["city"],
        "post_stream": {"posts": [{"cooked": text} for text in (A, B, C)], "stream": [1, 2, 3]},
        "suggested_topics": [{"title": "An old bridge", "excerpt": "It is falling down"}],
    },
    "facebook": {
        "comments_v2": [
            {"title": "Ann commented on a post.", "data": [{"comment": {"comment": text}}]}
            for text in (A, B, C)
        ]
    },
    "graph": {
        "data": [{"message": A, "comments": {"data": [{"message": B}]}}, {"message": C}],
        "paging": {"cursors": {"after": "x"}},
    },
    "coral": {
        "data": {
            "story": {
                "comments": {
                    "edges": [
                        {"node": {"body": A, "replies": {"edges": [{"node": {"body": B}}]}}},
                        {"node": {"body": C, "parent": {"body": A}, "replies": {"edges": []}}},
                    ]
                }
            }
        }
    },
    "wordpress": [{"content": {"rendered": text}, "post": 5} for text in (A, B, C)],
    "articles": [
        {"title": "A new bridge", "comments": [{"text": A}, {"text": B}]},
        {"title": "An old bridge", "comments": [{"text": C}]},
    ],
    "strings": [{"title": "A new bridge", "comments": [A, B]}, {"comments": [C]}],
    "replies": [{"text": A, "replies": [{"text": B, "replies": [{"text": C}]}]}],
    "counts": [{"comments": 3, "data": {"text": text}} for text in (A, B, C)],
    "status": {"messages": [], "result": [{"text": text} for text in (A, B, C)]},
}


@pytest.mark.parametrize("shape", SHAPES)
def test_the_comments_and_their_replies_are_found(texts, shape):
    assert texts("a.json", json.dumps(SHAPES[shape], indent=1)) == [A, B, C]


@pytest.mark.parametrize("shape", SHAPES)
def test_each_line_may_be_a_page_of_them(texts, shape):
    assert texts("a.jsonl", f"{json.dumps(SHAPES[shape])}\n" * 2) == [A, B, C] * 2


def test_a_reply_has_its_own_details_and_is_not_in_its_parents_cells(read):
    rows = read("a.json", json.dumps(SHAPES["reddit"]))
    assert [(row.number, row.comment.id, row.author) for row in rows] == [
        (1, "Y", "ann"),
        (2, "T", "ann"),
        (3, "I", "ann"),
    ]
    assert B not in str(rows[0].cells)


def test_what_reddit_has_not_loaded_is_counted(table):
    assert list(table("a.json", json.dumps(SHAPES["reddit"])).skipped.values()) == [1, 2]


def test_other_texts_inside_clear_comments_are_named_and_left(table):
    found = table("a.json", json.dumps([{"text": A, "comments": [{"body": B}]}]))
    assert (found.sample, list(found.skipped)) == (A, ['the texts at "comments.body"'])


def test_a_long_exchange_is_not_too_deep(texts):
    thread = reddit(A)
    for _ in range(20):
        thread = reddit(B, thread)
    assert texts("a.json", json.dumps(listing(thread))) == [B] * 20 + [A]


@pytest.mark.parametrize(
    "path",
    [
        "textDisplay",
        "snippet.textDisplay",
        "snippet.topLevelComment.snippet.textDisplay",
        "items.snippet.topLevelComment.snippet.textDisplay",
        ".items[].snippet.topLevelComment.snippet.textDisplay",
    ],
)
def test_the_column_may_be_a_path(texts, path):
    found = texts("a.json", json.dumps(SHAPES["youtube"]), path)
    assert found == [f"{text}<br>" for text in (A, B, C)]


@pytest.mark.parametrize(
    ("document", "first", "second"),
    [
        ({"new": [{"text": A}], "old": [{"text": B}]}, "new.text", "old.text"),
        ({"new": [A], "old": [B]}, "new", "old"),
        ({"posts": [{"body": A, "comments": [{"text": B}]}]}, "posts.body", "posts.comments.text"),
        ([{"pl": {"text": A}, "en": {"text": B}}], "pl.text", "en.text"),
        ([{"data": {"uwaga": A, "opis": B}}], "data.uwaga", "data.opis"),
        ({"comments": [{"uwaga": A, "opis": B}], "tags": ["x"]}, "uwaga", "opis"),
    ],
)
def test_doubt_is_a_refusal_that_lists_paths_which_work(texts, document, first, second):
    with pytest.raises(WerdyktError, match=f'"{first}", "{second}"') as refusal:
        texts("a.json", json.dumps(document))
    assert A not in str(refusal.value)
    assert texts("a.json", json.dumps(document), first) == [A]
    assert texts("a.json", json.dumps(document), second) == [B]


@pytest.mark.parametrize(
    ("document", "column", "cause"),
    [
        ({"error": {"code": 403, "message": "The quota is used up"}}, None, '"error.message"'),
        ({"c1": {"text": A}, "c2": {"text": B}}, None, '"c1.text", "c2.text"'),
        ([["id", "text"], ["1", A]], None, "--column"),
        (SHAPES["articles"], "data.body", r'no column "data.body". It has .*"comments.text"'),
        ({"comments": [], "tags": ["x"]}, None, "no comments"),
    ],
)
def test_json_without_clear_comments_is_refused(read, document, column, cause):
    with pytest.raises(WerdyktError, match=cause):
        read("a.json", json.dumps(document), column)


@pytest.mark.parametrize(
    ("limit", "cause"), [("MOST_RECORD_VALUES", "records"), ("MOST_VALUE_CHARACTERS", "values")]
)
def test_one_record_cannot_fill_the_memory(read, monkeypatch, limit, cause):
    monkeypatch.setattr(f"werdykt.files.document.{limit}", 70_000)
    with pytest.raises(WerdyktError, match=f"one of its {cause}"):
        read("a.json", json.dumps([{"text": "a" * 200_000, "votes": [1] * 80_000}]))


keys = st.sampled_from(["text", "body", "data", "comments", "replies", "item", "a.b", "", "kind"])
documents = st.recursive(
    st.sampled_from([A, "a", "", 1, None, "more"]),
    lambda inner: st.lists(inner, max_size=3) | st.dictionaries(keys, inner, max_size=3),
)


@pytest.mark.parametrize("name", ["a.json", "a.jsonl"])
@settings(derandomize=True, deadline=None, max_examples=150)
@given(documents, st.sampled_from([None, "text", "data.body"]))
def test_any_json_is_read_whole_or_refused(tmp_path_factory, name, document, column):
    (path := tmp_path_factory.getbasetemp() / name).write_text(json.dumps(document))
    try:
        with open_table(path, column) as table:
            rows = list(table)
    except WerdyktError:
        return
    assert len(rows) == table.total > 0
    assert all(list(row.cells) == table.columns for row in rows)
