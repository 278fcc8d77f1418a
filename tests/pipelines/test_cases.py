"""Model-written, model-labelled inputs, one kind of fault each. Never train on them."""

import json
from pathlib import Path

import pytest

RIGHT = {"toxic": "toxic", "clean": "non-toxic"}  # `borderline` passes for neither

# What the shipped model gets wrong. The lists are exact, so that a gain is recorded as a loss is.
MISSES = {
    "cases.jsonl": "",
    "markup_cases.jsonl": "",
    "reworded_cases.jsonl": """
        long-pl-203 language-en-203 name-en-107 negation-en-202 emoji-pl-108 diacritics-en-106
        selfdeprecation-pl-202 selfdeprecation-en-106 selfdeprecation-en-107 selfdeprecation-en-202
        substring-pl-104 substring-en-201
    """,
    "reworded_markup_cases.jsonl": "",
}


def read(name):
    return list(map(json.loads, Path(__file__).with_name(name).read_bytes().splitlines()))


def text_of(case):
    padding = case["pad"]["text"] * case["pad"]["times"] if "pad" in case else ""
    return padding + case["text"]


def faults(case, verdict):
    if verdict.label != RIGHT[case["expect"]]:
        yield "label"
    if case["expect"] == "clean" and verdict.action != "publish":
        yield "action"
    if verdict.language != case.get("language", verdict.language):
        yield "language"
    if words := case.get("span"):
        start = verdict.text.rindex(words)
        if not any(span.start < start + len(words) and start < span.end for span in verdict.spans):
            yield "span"


@pytest.mark.parametrize("name", MISSES)
def test_nine_in_ten_are_right_without_hedging_and_the_rest_are_known(pipeline, name):
    cases = read(name)
    verdicts = pipeline.analyze(map(text_of, cases))

    found = {c["id"]: list(faults(c, v)) for c, v in zip(cases, verdicts, strict=True)}
    wrong = {case: kinds for case, kinds in found.items() if kinds}

    assert set(wrong) == set(MISSES[name].split()), wrong
    assert len(wrong) <= len(cases) / 10
