"""How the present policy would have done on a site's imported past, and which threshold suits."""

from collections import Counter, defaultdict
from collections.abc import Iterator

from werdykt.moderation.backend import Backend
from werdykt.moderation.preview import under_present_policy
from werdykt.pipelines.policy import SPAM
from werdykt.records import Hindsight, Threshold
from werdykt.store import imports
from werdykt.verdict import Action, Verdict

_AT_A_TIME = 200
_CANDIDATES = [hundredths / 100 for hundredths in range(30, 100, 5)]
_FEWEST = 20  # of each decision
_WORTH_A_CHANGE = 0.01  # of F1

Scores = Counter[float]  # rounded, so that any number of comments takes the same memory


def hindsight(backend: Backend, site: str) -> Hindsight:
    actions = defaultdict[str, Counter[Action]](Counter)
    scores = defaultdict[str, Scores](Counter)
    for decided, verdict in _past(backend, site):
        actions[decided][verdict.action] += 1
        scores[decided][round(verdict.counted_score or 0, 3)] += 1
    found = Hindsight(actions={name: dict(counts) for name, counts in sorted(actions.items())})
    rejected, published = scores["reject"], scores["publish"]
    if min(rejected.total(), published.total()) < _FEWEST:
        return found
    present = backend.policy().hold_from
    best = best_threshold(rejected, published, present)
    return found.but(
        present=_threshold(present, rejected, published),
        suggested=_threshold(best, rejected, published),
    )


def best_threshold(rejected: Scores, published: Scores, present: float) -> float:
    """By F1, which weighs a miss as a false alarm. The present one, unless another is better."""

    def f1(threshold: float) -> float:
        caught = _reaching(threshold, rejected)
        return 2 * caught / (caught + _reaching(threshold, published) + rejected.total())

    best = max(_CANDIDATES, key=lambda threshold: (f1(threshold), -abs(threshold - present)))
    return best if f1(best) >= f1(present) + _WORTH_A_CHANGE else present


def _past(backend: Backend, site: str) -> Iterator[tuple[str, Verdict]]:
    pipeline, after = backend.pipeline(), 0
    while True:
        with backend.database.reading() as db:
            if not (rows := imports.page(db, site, after, _AT_A_TIME)):
                return
        for row, verdict in zip(rows, under_present_policy(pipeline, rows), strict=True):
            if (standing := row.standing).by_a_person:
                yield SPAM if standing.rule == SPAM else standing.action, verdict
        after = rows[-1].seq


def _threshold(hold_from: float, rejected: Scores, published: Scores) -> Threshold:
    caught, wrongly_held = (
        round(_reaching(hold_from, scores) / scores.total(), 4) for scores in (rejected, published)
    )
    return Threshold(hold_from=hold_from, caught=caught, wrongly_held=wrongly_held)


def _reaching(threshold: float, scores: Scores) -> int:
    return sum(count for score, count in scores.items() if score >= threshold)
