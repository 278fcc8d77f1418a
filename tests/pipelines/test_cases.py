"""Model-written, model-labelled inputs, one kind of fault each. Never train on them."""

import json
from collections import Counter
from pathlib import Path

import pytest

ALLOWED = {"toxic": {"toxic", "borderline"}, "clean": {"non-toxic", "borderline"}}


def read(name):
    return list(map(json.loads, Path(__file__).with_name(name).read_bytes().splitlines()))


def text_of(case):
    padding = case["pad"]["text"] * case["pad"]["times"] if "pad" in case else ""
    return padding + case["text"]


def faults(case, verdict):
    if verdict.label not in ALLOWED[case["expect"]]:
        yield "label"
    if verdict.language != case.get("language", verdict.language):
        yield "language"
    if words := case.get("span"):
        start = verdict.text.rindex(words)
        if not any(span.start < start + len(words) and start < span.end for span in verdict.spans):
            yield "span"


@pytest.mark.parametrize("case", read("cases.jsonl"), ids=lambda case: case["id"])
def test_a_known_kind_of_fault(pipeline, case):
    (verdict,) = pipeline.analyze([text_of(case)])
    assert list(faults(case, verdict)) == []


def test_nine_in_ten_new_wordings_are_right_without_hedging(pipeline):
    cases = read("reworded_cases.jsonl")
    verdicts = pipeline.analyze(map(text_of, cases))

    wrong = Counter(c["kind"] for c, v in zip(cases, verdicts, strict=True) if any(faults(c, v)))

    assert wrong.total() <= len(cases) / 10, wrong
    assert sum(verdict.label == "borderline" for verdict in verdicts) <= len(cases) / 5
