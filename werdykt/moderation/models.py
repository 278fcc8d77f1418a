"""Learning from moderators' decisions: the site model, and the calibration of the guarantees."""

from collections import Counter
from contextlib import suppress
from typing import Literal

from werdykt.errors import RefusedError, WerdyktError
from werdykt.moderation.desk import Desk
from werdykt.pipelines.screens.site import SiteModel
from werdykt.pipelines.uncertainty import Assurance, Sample
from werdykt.records import CalibrationState, ModelVersion
from werdykt.store import search, versions
from werdykt.store.tables import now
from werdykt.text.passage import Passage
from werdykt.verdict import MOST_CHARACTERS, Tongue

_MOST_DECISIONS = 5000
_MOST_AUDITED = 3000
_FEWEST_OF_EACH = 20


def learn(desk: Desk, by: str, classifier: Literal["logistic", "svm"] = "logistic") -> ModelVersion:
    """Fit a candidate on the settled cases, and put it in force if it is better."""
    from werdykt.learning import site  # scikit-learn takes a second and 80 MB

    with desk.database.reading() as db:
        active = versions.in_force(db).site_model
        stored = versions.site_model(db, active)
        rows = search.decided(db, _MOST_DECISIONS, audit=False)
    current = (
        SiteModel.from_bytes(stored.weights) if stored and stored.encoder == desk.encoder else None
    )
    decisions = [
        site.Decision(row.comment["text"], row.language, row.decision == "toxic")
        for row in rows
        if len(row.comment["text"]) <= MOST_CHARACTERS
    ]
    candidate = site.learn(decisions, desk.preset.screen, current, classifier=classifier)
    with desk.database.writing() as db:
        if versions.in_force(db).site_model != active:
            raise RefusedError(
                409, "model_changed", "Another model was put in force meanwhile. Try again."
            )
        version = versions.add_site_model(
            db,
            by=by,
            encoder=desk.encoder,
            outcome=candidate.outcome,
            figures=candidate.figures,
            replaces=active if current else None,
            weights=candidate.model.to_bytes() if candidate.promote else None,
        )
        if candidate.promote:
            versions.activate(db, version)
    if candidate.promote and calibration(desk).name == desk.preset.assurance.name:
        with suppress(RefusedError):  # the last calibration was of other scores
            recalibrate(desk)
    return next(model for model in listed(desk) if model.version == version)


def refit_for_new_encoder(desk: Desk) -> None:
    with desk.database.writing() as db:
        stored = versions.site_model(db, versions.in_force(db).site_model)
        if not stored or stored.encoder == desk.encoder:
            return
        versions.activate(db, None)
    with suppress(WerdyktError):  # too few decisions are left
        learn(desk, "werdykt")


def roll_back(desk: Desk) -> list[ModelVersion]:
    """Go back to the model that the present one replaced, or to the screen alone."""
    with desk.database.writing() as db:
        if not (present := versions.site_model(db, versions.in_force(db).site_model)):
            raise RefusedError(
                409, "no_site_model", "No site model is in force, so there is nothing to roll back."
            )
        versions.activate(db, present.replaces)
        return versions.model_versions(db)


def listed(desk: Desk) -> list[ModelVersion]:
    with desk.database.reading() as db:
        return versions.model_versions(db)


def recalibrate(desk: Desk) -> CalibrationState:
    """Base the guarantees on the audit, which no site model ever learns from."""
    screen, shipped = desk.pipeline().screen, desk.preset.assurance
    with desk.database.reading() as db:
        model = versions.in_force(db).site_model
        rows = search.decided(db, _MOST_AUDITED, audit=True)
    samples: dict[Tongue, Sample] = {}
    for code in shipped.samples:
        toxic, clean = (
            [
                Passage.of(row.comment["text"], code)
                for row in rows
                if (row.language, row.decision) == (code, side)
            ]
            for side in ("toxic", "non-toxic")
        )
        if min(len(toxic), len(clean)) >= _FEWEST_OF_EACH:
            scores = [
                [round(reading.score, 4) for reading in screen.read(side)]
                for side in (toxic, clean)
            ]
            samples[code] = Sample(toxic=scores[0], clean=scores[1])
    if not samples:
        raise RefusedError(
            409,
            "audit_too_small",
            f"A language needs {_FEWEST_OF_EACH} decided audit cases of each label. "
            "Wait for more, or raise audit_share in the policy.",
        )
    name = f"audit of {now():%Y-%m-%d} ({', '.join(samples)})"
    with desk.database.writing() as db:
        assurance = Assurance(name=name, samples=shipped.samples | samples, splits=shipped.splits)
        versions.add_calibration(db, assurance, desk.encoder, model)
    return calibration(desk)


def calibration(desk: Desk) -> CalibrationState:
    assurance, shipped = desk.pipeline().assurance, desk.preset.assurance
    with desk.database.reading() as db:
        audited = Counter(
            row.language for row in search.decided(db, _MOST_AUDITED, audit=True) if row.language
        )
    own = {
        code: sample
        for code, sample in assurance.samples.items()
        if sample != shipped.samples[code]
    }
    return CalibrationState(
        name=assurance.name,
        base_rates={code: round(s.base_rate, 4) for code, s in own.items()},
        audited=audited,
    )
