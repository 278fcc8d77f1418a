from typing import Literal

from fastapi import APIRouter

from werdykt.api.needs import ADMIN, Admin, TheDesk
from werdykt.moderation import calibration, models
from werdykt.records import CalibrationState, ModelVersion, Page

router = APIRouter(tags=["Learning"], dependencies=[ADMIN])


@router.get("/models")
def list_models(desk: TheDesk) -> Page[ModelVersion]:
    return Page(items=models.listed(desk))


@router.post("/models", status_code=201)
def learn(
    caller: Admin, desk: TheDesk, classifier: Literal["logistic", "svm"] = "logistic"
) -> ModelVersion:
    """Fit a site model on the settled cases. It is put in force only if it is better."""
    return models.learn(desk, caller.name, classifier)


@router.post("/models/rollback")
def roll_back(desk: TheDesk) -> Page[ModelVersion]:
    return Page(items=models.roll_back(desk))


@router.get("/calibration")
def get_calibration(desk: TheDesk) -> CalibrationState:
    return calibration.state(desk)


@router.post("/calibration")
def recalibrate(desk: TheDesk) -> CalibrationState:
    """Base the label sets on this site's audit sample."""
    return calibration.recalibrate(desk)
