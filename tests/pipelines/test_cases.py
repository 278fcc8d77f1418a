"""Model-written, model-labelled inputs, one kind of fault each. Never train on them."""

import json
from pathlib import Path

import pytest

CASES = list(map(json.loads, Path(__file__).with_name("cases.jsonl").read_bytes().splitlines()))
# The model card names these kinds among the model's limits.
STILL_WRONG = {"counterspeech-pl-1", "counterspeech-en-1", "selfdeprecation-en-1", "name-pl-1"}
EXPECTED_TO_FAIL = pytest.mark.xfail(reason="a known limit of the model", strict=False)


@pytest.mark.parametrize(
    "case",
    [
        pytest.param(case, id=case["id"], marks=[EXPECTED_TO_FAIL] * (case["id"] in STILL_WRONG))
        for case in CASES
    ],
)
def test_a_known_kind_of_fault(pipeline, case):
    padding = case["pad"]["text"] * case["pad"]["times"] if "pad" in case else ""
    text = padding + case["text"]

    (verdict,) = pipeline.analyze([text])

    allowed = {"toxic": {"toxic", "borderline"}, "clean": {"non-toxic", "borderline"}}
    assert verdict.label in allowed[case["expect"]]
    assert verdict.language == case.get("language", verdict.language)
    if words := case.get("span"):
        start = text.rindex(words)
        assert any(span.start < start + len(words) and start < span.end for span in verdict.spans)
