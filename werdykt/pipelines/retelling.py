"""A stored verdict's sentences, in its reader's language instead of its comment's."""

from typing import Any

from werdykt.pipelines import checks
from werdykt.pipelines.decide import explained
from werdykt.pipelines.evidence import PHRASES
from werdykt.text.passage import Passage
from werdykt.verdict import Format, Tongue, Verdict


def retold(machine: Verdict, markup: Format, tongue: Tongue) -> dict[str, Any]:
    """The fields that change. A judge's own words in another language stay in `opinion`."""
    say = PHRASES.speaking(tongue)
    if machine.error:
        return {}
    if not machine.text.strip():
        return {"rationale": say("empty")}
    findings = [f.but(message=checks.message(f.check, f.kind, tongue)) for f in machine.findings]
    verdict = machine.but(findings=findings)
    if verdict.opinion and verdict.language != tongue:
        verdict = verdict.but(opinion=verdict.opinion.but(rationale=None))
    passage = Passage.of(verdict.text, verdict.language, markup)
    return {"findings": findings, "rationale": explained(verdict, passage, say)}
