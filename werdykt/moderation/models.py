"""Learning a site model from moderators' decisions."""

import threading
from contextlib import suppress
from typing import Literal

from werdykt.errors import RefusedError, WerdyktError
from werdykt.moderation.backend import Backend
from werdykt.moderation.calibration import recalibrate
from werdykt.pipelines.screens.site import SiteModel
from werdykt.records import ModelVersion
from werdykt.store import search, versions

_MOST_DECISIONS = 5000
_learning = threading.Lock()


def learn(
    backend: Backend, by: str, classifier: Literal["logistic", "svm"] = "logistic"
) -> ModelVersion:
    """Fit a candidate on the settled cases, and put it in force if it is better."""
    with _learning:  # after an upgrade, the server may be at it already
        return _learn(backend, by, classifier)


def _learn(backend: Backend, by: str, classifier: Literal["logistic", "svm"]) -> ModelVersion:
    from werdykt.learning import fit  # scikit-learn takes a second and 80 MB

    with backend.database.reading() as db:
        active = versions.in_force(db, backend.encoder).site_model
        stored = versions.site_model(db, active)
        rows = search.decided(db, _MOST_DECISIONS, audit=False)
    current = SiteModel.from_bytes(stored.weights) if stored else None
    decisions = [
        fit.Decision(row.comment.text, row.language, row.decision == "toxic", row.comment.format)
        for row in rows
    ]
    candidate = fit.learn(decisions, backend.preset.screen, current, classifier=classifier)
    with backend.database.writing() as db:
        if versions.in_force(db, backend.encoder).site_model != active:
            raise RefusedError(
                409, "model_changed", "Another model was put in force meanwhile. Try again."
            )
        version = versions.add_site_model(
            db,
            by=by,
            encoder=backend.encoder,
            outcome=candidate.outcome,
            figures=candidate.figures,
            replaces=active,
            weights=candidate.model.to_bytes() if candidate.promote else None,
        )
        if candidate.promote:
            versions.activate(db, backend.encoder, version)
    if candidate.promote:
        with suppress(RefusedError):  # the last calibration was of other scores
            recalibrate(backend)
    return next(model for model in listed(backend) if model.version == version)


def refit_for_new_encoder(backend: Backend) -> None:
    """Once, if the screen that learned last has a model in force."""
    with backend.database.reading() as db:
        known = [model.encoder for model in versions.model_versions(db)]
        if not known or backend.encoder in known or not versions.in_force(db, known[0]).site_model:
            return
    with suppress(WerdyktError):  # too few decisions are left
        learn(backend, "werdykt")


def roll_back(backend: Backend) -> list[ModelVersion]:
    """Go back to the model that the present one replaced, or to the screen alone."""
    with backend.database.writing() as db:
        if not (
            present := versions.site_model(db, versions.in_force(db, backend.encoder).site_model)
        ):
            raise RefusedError(
                409, "no_site_model", "No site model is in force, so there is nothing to roll back."
            )
        versions.activate(db, backend.encoder, present.replaces)
    return listed(backend)


def listed(backend: Backend) -> list[ModelVersion]:
    with backend.database.reading() as db:
        stored = versions.model_versions(db)
    return [model.but(active=model.active and model.encoder == backend.encoder) for model in stored]
