"""Which comments reach the judge, and what the cascade gains on real ones."""

import gzip
import json
from dataclasses import dataclass, replace
from types import SimpleNamespace

import pytest

from tests.judges.parts import INSULT, THANKS
from werdykt.pipelines.gate import Budget, Gate
from werdykt.pipelines.judges import Judgement, Trust
from werdykt.pipelines.presets import JUDGES
from werdykt.pipelines.screens import Reading
from werdykt.text.markup import render
from werdykt.verdict import Categories, Usage

BLIND_SPOTS = {
    "likely_irony": {"irony": 0.99},
    "likely_disagreement": {"disagreement": 0.99},
    "group_named": {"categories": Categories(identity_attack=0.39)},
}


@dataclass
class StoredJudge:
    """Gives each comment the score that a real model once gave it."""

    scores: dict

    def consider(self, referrals, deadline):
        return [self._judgement(self.scores[referral.text]) for referral in referrals]

    def _judgement(self, score):
        score = min(max(score, 0.01), 0.99)  # as for a live answer
        label = "toxic" if score >= 0.5 else "non-toxic"
        answer = SimpleNamespace(score=score, label=label, quotes=[], rationale="", ironic=False)
        return Judgement(answer, "stored", "none", Usage())


def reason(pipeline, **options):
    (verdict,) = pipeline.analyze([THANKS], **options)
    assert (verdict.gate is None) == (verdict.opinion is None)
    return verdict.gate and verdict.gate.code


@pytest.mark.parametrize(("score", "expected"), [(0.4, None), (0.41, "above_threshold")])
def test_the_gate_opens_above_the_threshold(gemini, score, expected):
    assert reason(gemini(score=score, threshold=0.4)) == expected


def test_any_category_can_open_the_gate(gemini):
    signs = {"categories": Categories(threat=0.5)}
    assert reason(gemini(score=0.1, signs=signs, threshold=0.4)) == "above_threshold"


def test_a_request_can_set_its_own_threshold(gemini):
    assert reason(gemini(score=0.5), threshold=0.6) is None


@pytest.mark.parametrize("code", BLIND_SPOTS)
def test_a_blind_spot_opens_the_gate_unless_extras_are_off(gemini, code):
    settings = {"score": 0.1, "signs": BLIND_SPOTS[code], "threshold": 0.4}
    assert reason(gemini(**settings)) == code
    assert reason(gemini(**settings, gate_extras=False)) is None


def test_the_audit_draws_the_same_few_comments_each_time():
    def audited():
        gate, reading = Gate(0.4, Budget(0.05)), Reading("fixed", 0)
        return {n for n in range(10_000) if gate.opens(str(n), reading) == "audit_sample"}

    assert audited() == audited()
    assert 25 < len(audited()) < 100


def test_a_flood_of_irony_stays_within_the_budget():
    gate, reading = Gate(0.4, Budget(0.05)), Reading("fixed", 0, irony=1)
    assert 500 <= sum(bool(gate.opens(INSULT, reading)) for _ in range(10_000)) <= 510


def test_with_llamas_stored_scores_the_cascade_is_as_accurate_as_the_screen(pipeline, data_dir):
    with gzip.open(data_dir / "test" / "civil_comments.jsonl.gz") as lines:
        rows = [row for row in map(json.loads, lines) if "peer_scores" in row]
    scores = {
        render(row["text"]).prose.text: row["peer_scores"]["llama-3.2-3b-instruct"] for row in rows
    }
    local = JUDGES["ollama"]
    cascade = replace(
        pipeline, judge=StoredJudge(scores), gate=Gate(local.threshold), trust=Trust(local.trust)
    )
    pairs = list(zip(cascade.analyze([row["text"] for row in rows]), rows, strict=True))

    screen_right = sum((verdict.screen_score >= 0.5) == row["toxic"] for verdict, row in pairs)
    cascade_right = sum((verdict.score >= 0.5) == row["toxic"] for verdict, row in pairs)
    assert any(verdict.score != verdict.screen_score for verdict, _ in pairs)
    assert cascade_right >= screen_right
