import ast
import csv
import gzip
import json

import pytest
from hypothesis import given
from hypothesis import strategies as st

from werdykt.pipelines.judges.grounding import Original

WORDS = st.lists(st.text("abcłóżß", min_size=1, max_size=6), min_size=1, max_size=12)
GAPS = st.sampled_from([" ", "  ", "\n", "\u00a0", ' "', "” "])


def found(quote, text):
    return [span.text for span in Original(text).spans(quote, 1)]


@pytest.mark.parametrize(
    ("quote", "text", "expected"),
    [
        ("żałosny kretyn", "Ty ŻAŁOSNY\n\tKRETYN!", ["ŻAŁOSNY\n\tKRETYN"]),
        ("you're a joke.", "Well, you’re a joke", ["you’re a joke"]),
        ("so-called 'expert'", "A so-called „expert” here", ["so-called „expert"]),
        ("stupid, lazy", "stupid,lazy", ["stupid,lazy"]),
        ("stupid [...] liar", "a stupid old liar", ["stupid", "liar"]),
        ("żal", "z\u0307al", ["z\u0307al"]),
        ("f*** (you)", "oh f*** (you)", ["f*** (you)"]),
        ("🖕", "hi🖕", ["🖕"]),
        ("fool", "fool, fool", ["fool", "fool"]),
        ("ass", "a classic", []),
        ("idiota", "ty idioto", []),
        ("stupid... moron", "a stupid old liar", []),
        ("...", "well...", []),
    ],
)
def test_a_quote_is_found_as_whole_words_or_not_at_all(quote, text, expected):
    assert found(quote, text) == expected


@pytest.mark.parametrize(
    ("rationale", "grounded"),
    [
        ("It's the author's insult, and it's rude.", True),
        ("Calling someone an 'idiot' is \"toxic\".", True),
        ("It says 'you're an idiot'.", True),
        ("Słowo „idiot” obraża.", True),
        ("Słowo „idiota” obraża.", False),
        ("It says 'idiot' and ‘moron’.", False),
        ("Pada «kretyn».", False),
    ],
)
def test_a_rationale_may_quote_only_the_comment(rationale, grounded):
    assert Original("You're an idiot").bears_out(rationale) == grounded


@given(WORDS, st.data())
def test_a_stretch_of_the_comment_is_found_whatever_its_case_and_spacing(words, data):
    first = data.draw(st.integers(0, len(words) - 1))
    text = "".join(word + data.draw(GAPS) for word in words)
    assert found(f"“{data.draw(GAPS).join(words[first : first + 4]).upper()}”", text)


@given(WORDS, st.integers(0, 12))
def test_a_quote_with_an_invented_word_is_never_found(words, place):
    assert not found(" ".join([*words[:place], "xyz", *words[place:]]), " ".join(words))


@given(st.text(), st.text(), st.text())
def test_a_span_is_always_the_comments_own_text(before, quote, after):
    text = f"{before} {quote} {after}"
    assert all(text[s.start : s.end] == s.text != "" for s in Original(text).spans(quote, 1))


def rows_of(path):
    with path.open(encoding="utf-8", newline="") as file:
        return list(csv.DictReader(file))


def tally(answers):
    """Of (comment, quotes, rationale): quotes, quotes found, answers, and answers kept whole."""
    quotes = [(text, quote) for text, quotes, _ in answers for quote in quotes]
    assert all(found(quote, text) for text, quote in quotes if quote in text)
    kept = [Original(t).holds(*qs) and Original(t).bears_out(why) for t, qs, why in answers]
    return len(quotes), sum(bool(found(q, text)) for text, q in quotes), len(kept), sum(kept)


def test_geminis_real_answers(data_dir):
    comments = rows_of(data_dir / "report400" / "test_data.csv")
    with gzip.open(data_dir / "report400" / "toxicity_raw_output.jsonl.gz") as lines:
        items = [item for item in map(json.loads, lines) if "response" in item]
    answers = []
    for item in items:
        said = json.loads(item["response"]["candidates"][0]["content"]["parts"][0]["text"])
        text = comments[int(item["custom_id"])]["text"]
        answers.append((text, said["deciding_fragments"], said["justification"]))
    # Its rationales often translate or inflect what they quote; our prompts forbid that.
    assert tally(answers) == (739, 737, 399, 334)


def test_llamas_real_answers(data_dir):
    answers = [
        (row["text"], ast.literal_eval(row["llama_fragments"] or "[]"), row["llama_justification"])
        for path in (data_dir / "report400").glob("*_with_llama.csv")
        for row in rows_of(path)
    ]
    assert tally(answers) == (108, 108, 54, 53)
