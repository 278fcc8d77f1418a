"""All that fitting needs to know of the comments. It keeps no text."""

from collections import defaultdict
from collections.abc import Iterable
from typing import Any, Literal, get_args

import numpy as np
from numpy.typing import NDArray

from werdykt.learning.decisions import Screened
from werdykt.learning.insults import Stems
from werdykt.learning.matrices import Components, Flags, Floats, Sets
from werdykt.pipelines.screens.site import SiteModel, vectors
from werdykt.pipelines.screens.site_grams import distinct, grams_by_word, hosts

Kind = Literal["decision", "traffic", "anchor"]
FOLDS = 5

_KINDS = get_args(Kind)
_ROW = np.dtype(
    [
        *((kind, bool) for kind in _KINDS),
        ("fingerprint", np.uint32),
        ("verdict_id", object),
        # The labels. What nobody has said is NaN; a judge says how likely it is.
        ("toxic", float),
        ("is_spam", bool),
        ("by_judge", bool),
        # The screen's scores, and those of the model in force.
        *((name, float) for name in ("score", "spam", "corrected", "floor", "current_spam")),
    ]
)


class Features:
    def __init__(self, comments: Iterable[tuple[Kind, Screened]], current: SiteModel) -> None:
        self.grams, self.stems = Sets(), Stems()
        self.vectors = defaultdict[str, Components](Components)
        rows = []
        for at, (kind, comment) in enumerate(comments):
            rows.append(_row(kind, comment, current))
            self.grams.add(distinct([*grams_by_word(comment.passage), hosts(comment.passage)]))
            self.stems.add(comment)
            for name, vector in vectors(comment.reading):
                self.vectors[name].add(at, vector)
        self.rows: NDArray[Any] = np.array(rows, _ROW)
        self.grams.close()
        self.stems.close()
        for components in self.vectors.values():
            components.close(len(rows))

    @property
    def folds(self) -> NDArray[np.uint32]:
        """A decision keeps its fold from run to run, so a new run is no new roll of the dice."""
        return np.asarray(self.rows["fingerprint"] % FOLDS)

    @property
    def current_scores(self) -> Floats:
        """Those of the model in force."""
        return np.asarray(np.maximum(self.rows["corrected"], self.rows["floor"]))

    def traffic(self, decided: Flags) -> Flags:
        """Without a sample of it, the decisions stand for it."""
        sample: Flags = self.rows["traffic"]
        return sample if sample.any() else decided


def _row(kind: Kind, comment: Screened, current: SiteModel) -> tuple[Any, ...]:
    decision, passage, reading = comment
    fingerprint, by_judge = comment.fingerprint, decision.judge_score is not None
    scores, _, spam = current.adapt(passage, reading)
    if kind == "decision":  # a model would shine on those that it learned from
        scores = current.held_back.get(fingerprint, scores)
        spam = current.spam.held_back.get(fingerprint, spam) if current.spam else spam
    return (
        *(kind == name for name in _KINDS),
        *(fingerprint, decision.verdict_id),
        *(decision.judge_score if by_judge else decision.toxic, decision.spam, by_judge),
        *(reading.score, reading.signals.spam, *scores, spam),
    )
