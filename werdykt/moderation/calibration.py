"""Basing the guarantees on the site's own comments."""

from collections import Counter

from werdykt.errors import RefusedError
from werdykt.moderation.backend import Backend
from werdykt.pipelines.uncertainty import Assurance, Sample
from werdykt.records import CalibrationState
from werdykt.store import search, versions
from werdykt.store.tables import now
from werdykt.text.passage import Passage
from werdykt.verdict import Tongue

_MOST_AUDITED = 3000
_FEWEST_OF_EACH = 20


def recalibrate(backend: Backend) -> CalibrationState:
    """Base the guarantees on the audit, which no site model ever learns from."""
    screen, shipped = backend.pipeline().screen, backend.preset.assurance
    with backend.database.reading() as db:
        model = versions.in_force(db, backend.encoder).site_model
        rows = search.decided(db, _MOST_AUDITED, audit=True)
    samples: dict[Tongue, Sample] = {}
    for code in shipped.samples:
        toxic, clean = (
            [
                Passage.of(row.comment.text, code, row.comment.format)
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
    with backend.database.writing() as db:
        assurance = Assurance(name=name, samples=shipped.samples | samples, splits=shipped.splits)
        versions.add_calibration(db, assurance, backend.encoder, model)
    return state(backend)


def state(backend: Backend) -> CalibrationState:
    assurance, shipped = backend.pipeline().assurance, backend.preset.assurance
    with backend.database.reading() as db:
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
