from typing import Annotated

from fastapi import APIRouter, Body, Response

from werdykt.api.needs import ADMITTED, MODERATOR, TheDesk
from werdykt.moderation.evaluations import evaluate_screen

router = APIRouter(tags=["Evaluation"], dependencies=[MODERATOR, ADMITTED])


@router.post("/evaluations")
def evaluate(
    data_set: Annotated[str, Body(embed=True, examples=["smoke"])], desk: TheDesk
) -> Response:
    """The report of `werdykt eval NAME --json`, for the screen with the site's model and policy."""
    return Response(
        evaluate_screen(desk, data_set).model_dump_json(), media_type="application/json"
    )
