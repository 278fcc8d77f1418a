from typing import Annotated, Literal

from fastapi import APIRouter, Body, Path, Query

from werdykt.api.dependencies import ADMIN, SLOW, Admin, TheBackend
from werdykt.jobs import learning, uploads
from werdykt.moderation import calibration, models, teacher
from werdykt.moderation.backend import Backend
from werdykt.records import (
    MOST_FROM_JUDGE,
    CalibrationState,
    Caller,
    Learning,
    ModelVersion,
    Page,
    Teaching,
)

router = APIRouter(tags=["Learning"], dependencies=[ADMIN])

_FROM_JUDGE = Query(ge=1, le=MOST_FROM_JUDGE, description="How many comments the judge labels.")
FromJob = Annotated[
    str | None,
    Query(description="Pick them from this job's file, and not from the stored comments."),
]
InBatch = Annotated[
    bool, Query(description="Use the judge's Batch API if it has one: half the price, up to a day.")
]


@router.get("/learning")
def get_learning(backend: TheBackend) -> Learning:
    """See how learning stands.

    What there is to learn from, how the last run went, and examples of what the model in force
    changed.
    """
    return learning.state(backend)


@router.put("/learning/nightly")
def set_nightly(
    nightly: Annotated[bool, Body(embed=True, description="True to learn each night.")],
    backend: TheBackend,
) -> Learning:
    """Let it learn by itself each night.

    A run starts after 02:00 UTC, if there are enough new decisions. It never asks the judge.
    """
    learning.set_nightly(backend, nightly)
    return learning.state(backend)


@router.post("/learning/run", status_code=202, dependencies=[SLOW])
def start_learning(
    caller: Admin,
    backend: TheBackend,
    from_judge: Annotated[int | None, _FROM_JUDGE] = None,
    job: FromJob = None,
    batch: InBatch = True,
) -> Learning:
    """Start learning in the background.

    Follow `run` in `GET /learning`. With `from_judge` the judge labels some comments first, which
    may cost money: `GET /learning/cost` says how much.

    Errors:
        404 not_found: There is no such job.
        409 learning_already: A run is under way.
        409 no_judge: `from_judge` was given, and the server has no judge.
        409 nothing_to_label: Too few comments are left for the judge.
        422 bad_input: There are fewer than eight decisions.
    """
    plan = _plan(backend, caller, from_judge, job, batch) if from_judge else None
    learning.start(backend, caller.name, plan)
    return learning.state(backend)


@router.delete("/learning/run")
def cancel_learning(backend: TheBackend) -> Learning:
    """Cancel the run.

    The model in force stays, and so do the labels that the judge has given.
    """
    learning.cancel(backend)
    return learning.state(backend)


@router.get("/learning/cost", dependencies=[SLOW])
def get_cost(
    caller: Admin,
    backend: TheBackend,
    from_judge: Annotated[int, _FROM_JUDGE],
    job: FromJob = None,
    batch: InBatch = True,
) -> Teaching:
    """See what the judge's labels would cost.

    Nothing is sent to the judge.

    Errors:
        404 not_found: There is no such job.
        409 no_judge: The server has no judge.
        409 nothing_to_label: Too few comments are left for the judge.
    """
    return _plan(backend, caller, from_judge, job, batch).teaching


@router.delete("/learning/judge-labels")
def forget_judge_labels(backend: TheBackend) -> Learning:
    """Forget the judge's labels.

    A model that has learned from them stays in force until you roll it back or replace it.
    """
    teacher.forget(backend)
    return learning.state(backend)


@router.get("/models")
def list_models(backend: TheBackend) -> Page[ModelVersion]:
    """List the attempts to learn.

    The newest comes first. At most one is `active`.
    """
    return Page(items=models.listed(backend))


@router.post("/models", status_code=201, dependencies=[SLOW])
def learn(
    caller: Admin,
    backend: TheBackend,
    classifier: Annotated[
        Literal["logistic", "svm"], Query(description="The loss that it is fitted with.")
    ] = "logistic",
) -> ModelVersion:
    """Learn, and wait for the result.

    The model is put in force only if it is better. With thousands of decisions this takes minutes,
    so prefer `POST /learning/run`.

    Errors:
        409 model_changed: Another model was put in force meanwhile.
        422 bad_input: There are fewer than eight decisions.
    """
    return models.learn(backend, caller.name, classifier)


@router.post("/models/rollback")
def roll_back(
    backend: TheBackend,
    version: Annotated[
        int | None,
        Query(ge=0, lt=2**31, description="The version to withdraw. It makes a retry harmless."),
    ] = None,
) -> Page[ModelVersion]:
    """Withdraw the model in force.

    The one that it replaced comes back, or the screen works alone.

    Errors:
        409 no_site_model: None is in force.
        409 not_in_force: Another `version` is.
    """
    return Page(items=models.roll_back(backend, version))


@router.post("/models/{version}/restore")
def restore(
    version: Annotated[int, Path(ge=0, lt=2**31, description="One of `restorable`.")],
    backend: TheBackend,
) -> Page[ModelVersion]:
    """Put an earlier model back in force.

    It applies from the next request. This is how a rollback is undone.

    Errors:
        409 not_restorable: It never was in force, is for another screen, or is no longer kept.
    """
    return Page(items=models.restore(backend, version))


@router.get("/calibration")
def get_calibration(backend: TheBackend) -> CalibrationState:
    """See what the label sets' guarantee rests on.

    That is the shipped calibration, until you recalibrate from the audit.
    """
    return calibration.state(backend)


@router.post("/calibration", dependencies=[SLOW])
def recalibrate(backend: TheBackend) -> CalibrationState:
    """Base the label sets on this site's audit.

    The audit is a random sample of comments that moderators have decided.

    Errors:
        409 audit_too_small: No language has 20 decided audit cases of each label.
    """
    return calibration.recalibrate(backend)


def _plan(
    backend: Backend, caller: Caller, count: int, job: str | None, batch: bool
) -> teacher.Plan:
    found = uploads.get(backend, caller, job).id if job else None
    return teacher.plan_from_store(backend, count, found, batch=batch)
