"""What became of a random draw of real comments: a site's day, with nothing reweighted."""

from collections.abc import Sequence

import numpy as np

from werdykt.evalset.measures.metrics import Flags, mean
from werdykt.evalset.report import Outcomes, Traffic, TrafficPart
from werdykt.evalset.scoring import Analysed
from werdykt.pipelines.checks import CHECKS
from werdykt.pipelines.policy import Policy
from werdykt.pipelines.review import Doubt, is_doubt_alone, within_share
from werdykt.verdict import Verdict


def traffic(rows: Sequence[Analysed], policy: Policy) -> Traffic:
    verdicts = [row.verdict for row in rows]
    held = np.array([v.action != "publish" for v in verdicts], bool)
    queued = _queued(verdicts, policy)
    reread = np.array([v.models.second_reader is not None for v in verdicts], bool)
    failed = np.array([v.score is None for v in verdicts], bool)
    flagged = {check: np.array([v.found(check) for v in verdicts], bool) for check in CHECKS}

    def outcomes(chosen: Flags, scale: float) -> Outcomes:
        def of(flags: Flags) -> float:
            return scale * mean(flags[chosen])

        return Outcomes(
            published=of(~held),
            held=of(held),
            queued=of(queued),
            findings={check: of(flags) for check, flags in flagged.items()},
            second_reader=of(reread),
            failed=of(failed),
        )

    def part(*grades: int) -> TrafficPart:
        chosen = np.array([row.grade in grades for row in rows], bool)
        return TrafficPart(
            rows=int(chosen.sum()),
            shares=outcomes(chosen, 1),
            per_thousand=outcomes(chosen, 1000 * mean(chosen)),
        )

    return Traffic(all=part(0, 1, 2), grade0=part(0), grade1=part(1), grade2=part(2))


def _queued(verdicts: Sequence[Verdict], policy: Policy) -> Flags:
    """As on a server, doubt alone queues only the strongest doubts of the whole traffic."""
    queued = np.array([verdict.needs_review for verdict in verdicts], bool)
    doubts = {
        at: Doubt.about(verdict)
        for at, verdict in enumerate(verdicts)
        if is_doubt_alone(verdict.action, (reason.code for reason in verdict.review_reasons))
    }
    ranked = within_share(list(doubts.values()), [], len(verdicts), policy)
    queued[list(doubts)] = [doubt.queued for doubt in ranked]
    return queued
