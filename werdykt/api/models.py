from typing import Literal

from fastapi import APIRouter

from werdykt.api.dependencies import ADMIN, SLOW, Admin, TheBackend
from werdykt.moderation import calibration, models
from werdykt.records import CalibrationState, ModelVersion, Page

router = APIRouter(tags=["Learning"], dependencies=[ADMIN])


@router.get("/models")
def list_models(backend: TheBackend) -> Page[ModelVersion]:
    return Page(items=models.listed(backend))


@router.post("/models", status_code=201, dependencies=[SLOW])
def learn(
    caller: Admin, backend: TheBackend, classifier: Literal["logistic", "svm"] = "logistic"
) -> ModelVersion:
    """Fit a site model on the settled cases. It is put in force only if it is better."""
    return models.learn(backend, caller.name, classifier)


@router.post("/models/rollback")
def roll_back(backend: TheBackend) -> Page[ModelVersion]:
    return Page(items=models.roll_back(backend))


@router.get("/calibration")
def get_calibration(backend: TheBackend) -> CalibrationState:
    return calibration.state(backend)


@router.post("/calibration", dependencies=[SLOW])
def recalibrate(backend: TheBackend) -> CalibrationState:
    """Base the label sets on this site's audit sample."""
    return calibration.recalibrate(backend)
