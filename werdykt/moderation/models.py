"""Learning a site model from what is stored, and choosing the version in force."""

import threading
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from itertools import chain
from typing import Literal

from werdykt import turns
from werdykt.errors import RefusedError
from werdykt.learning.decisions import MOST_DECISIONS, Decision
from werdykt.moderation.backend import Backend
from werdykt.moderation.calibration import recalibrate
from werdykt.pipelines.screens.site import SiteModel, SiteScreen, vector_names
from werdykt.records import ModelVersion
from werdykt.store import judge_labels, learning, versions

ITSELF = "werdykt"  # who learns when nobody has asked
OnProgress = Callable[[int, int], None]  # comments read, and in all

_MOST_SPAM = 5000  # an export can hold little else
_TRAFFIC = 1000
_AT_A_TIME = 100
_UNASKED_KEPT = 14  # a model takes up to 2 MB, and there may be one every night
_learning = threading.Lock()


def learn(
    backend: Backend,
    by: str,
    classifier: Literal["logistic", "svm"] = "logistic",
    on_progress: OnProgress = lambda _done, _total: None,
) -> ModelVersion:
    """Fit a candidate, and put it in force if it is better."""
    turns.stand_aside()
    with _learning:  # two at once would take twice the memory
        version = _learn(backend, by, classifier, on_progress)
    return next(model for model in listed(backend) if model.version == version)


def _learn(
    backend: Backend, by: str, classifier: Literal["logistic", "svm"], on_progress: OnProgress
) -> int:
    from werdykt.learning import fit  # SciPy takes a second and 40 MB

    with backend.database.reading() as db:
        active = versions.in_force(db, backend.encoder).site_model
        stored = versions.site_model(db, active)
        spam = learning.decided(db, _MOST_SPAM, spam=True)
        decided = [*spam, *learning.decided(db, MOST_DECISIONS - len(spam))]
        total = min(MOST_DECISIONS, len(decided) + judge_labels.count(db))
        traffic = learning.traffic(db, _TRAFFIC)
    candidate = fit.learn(
        chain(_stored(backend, decided), _judges_labels(backend)),
        backend.preset.screen,
        SiteModel.from_bytes(stored.weights) if stored else None,
        classifier=classifier,
        traffic=_stored(backend, traffic),
        policy=backend.policy(),
        on_read=lambda done: on_progress(done, total),
    )
    turns.stop_if_abandoned()
    weights = candidate.model.to_bytes() if candidate.promote else None
    with backend.database.writing() as db:
        if versions.in_force(db, backend.encoder).site_model != active:
            message = "Another model was put in force meanwhile. Try again."
            raise RefusedError(409, "model_changed", message)
        version = versions.add_site_model(
            db,
            by=by,
            encoder=backend.encoder,
            outcome=candidate.outcome,
            figures=candidate.figures,
            examples=candidate.examples if candidate.promote else None,
            replaces=active,
            weights=weights,
        )
        if candidate.promote:
            versions.activate(db, backend.encoder, version)
            versions.drop_old_weights(db, ITSELF, _UNASKED_KEPT)
    if candidate.promote:
        with suppress(RefusedError):  # the last calibration was of other scores
            recalibrate(backend)
    return version


def _stored(backend: Backend, numbers: Sequence[int]) -> Iterator[Decision]:
    """A few at a time: reading them all takes long, and must hold no transaction open."""
    for first in range(0, len(numbers), _AT_A_TIME):
        with backend.database.reading() as db:
            rows = learning.material(db, numbers[first : first + _AT_A_TIME])
        for comment, verdict_id, language, side, spam in rows:
            toxic = None if side is None else side == "toxic"
            yield Decision(
                comment.text, language, toxic, comment.format, spam=spam, verdict_id=verdict_id
            )


def _judges_labels(backend: Backend) -> Iterator[Decision]:
    after = ""
    while True:
        with backend.database.reading() as db:
            if not (labels := judge_labels.labelled(db, after, _AT_A_TIME)):
                return
        for _, comment, language, score in labels:
            toxic = (score or 0) >= 0.5
            yield Decision(comment.text, language, toxic, comment.format, judge_score=score)
        after = labels[-1].wording


def is_outdated(backend: Backend) -> bool:
    """The site has a model, but it was learned for another screen, or another second reader."""
    with backend.database.reading() as db:
        known = [model.encoder for model in versions.model_versions(db)]
        if known and backend.encoder not in known:
            return any(versions.in_force(db, encoder).site_model for encoder in set(known))
    screen = backend.pipeline().screen
    wanted = screen.model.of_second_reader if isinstance(screen, SiteScreen) else None
    return bool(wanted and wanted - vector_names(backend.preset.screen))


def roll_back(backend: Backend, version: int | None = None) -> list[ModelVersion]:
    """Go back to the model that the present one replaced, or to the screen alone.

    With `version`, only if that is the present one, so that a second try withdraws no more.
    """
    with backend.database.writing() as db:
        active = versions.in_force(db, backend.encoder).site_model
        if version not in (None, active):
            message = f"Version {version} is not in force, so nothing was rolled back."
            raise RefusedError(409, "not_in_force", message).because(
                "not_in_force", version=version
            )
        if not (present := versions.site_model(db, active)):
            raise RefusedError(
                409, "no_site_model", "No site model is in force, so there is nothing to roll back."
            )
        usable = versions.usable(db, backend.encoder)
        earlier = (each for each in usable if each <= (present.replaces or 0))
        versions.activate(db, backend.encoder, max(earlier, default=None))
    return listed(backend)


def restore(backend: Backend, version: int) -> list[ModelVersion]:
    with backend.database.writing() as db:
        if version not in (usable := versions.usable(db, backend.encoder)):
            others = ", ".join(map(str, usable)) or "none"
            message = f"Version {version} cannot be put back. Those that can: {others}."
            raise RefusedError(409, "not_restorable", message)
        versions.activate(db, backend.encoder, version)
    return listed(backend)


def listed(backend: Backend) -> list[ModelVersion]:
    with backend.database.reading() as db:
        stored = versions.model_versions(db)
    return [model.but(active=model.active and model.encoder == backend.encoder) for model in stored]
