"""Whether some groups, or some kinds of comment, fare worse. After Borkan et al. (2019)."""

from collections import Counter
from collections.abc import Sequence

import numpy as np

from werdykt.evalset.measures.metrics import Flags, Numbers, auc, mean
from werdykt.evalset.report import Kind, Subgroup
from werdykt.evalset.scoring import Scored, labels_and_scores

_FEWEST_ROWS = 10


def subgroups(rows: Sequence[Scored]) -> dict[str, Subgroup]:
    toxic, scores = labels_and_scores(rows)
    mentions = Counter(name for row in rows for name in row.example.identities)
    return {
        name: subgroup(toxic, scores, np.array([name in row.example.identities for row in rows]))
        for name in sorted(mentions, key=str.casefold)
        if mentions[name] >= _FEWEST_ROWS
    }


def subgroup(toxic: Flags, scores: Numbers, named: Flags) -> Subgroup:
    def auc_among(chosen: Flags) -> float:
        return auc(toxic[chosen], scores[chosen])

    def gap_among(chosen: Flags) -> float:
        return auc(named[chosen], scores[chosen]) - 0.5

    return Subgroup(
        rows=int(named.sum()),
        subgroup_auc=auc_among(named),
        bpsn_auc=auc_among(named != toxic),
        bnsp_auc=auc_among(named == toxic),
        positive_gap=gap_among(toxic),
        negative_gap=gap_among(~toxic),
    )


def kinds(rows: Sequence[Scored]) -> dict[str, Kind]:
    """Accuracy by HateCheck's functionality, or by a set's own kinds; the worst first."""
    right: dict[str, list[bool]] = {}
    for row in rows:
        if row.example.kind:
            right.setdefault(row.example.kind, []).append(not row.wrong)
    ranked = sorted(right, key=lambda name: mean(right[name]))
    return {name: Kind(rows=len(right[name]), accuracy=mean(right[name])) for name in ranked}
