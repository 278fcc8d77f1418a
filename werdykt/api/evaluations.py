from typing import Annotated

from fastapi import APIRouter, Body, Response

from werdykt.api.dependencies import ADMITTED, MODERATOR, TheBackend
from werdykt.moderation.evaluations import evaluate_screen

router = APIRouter(tags=["Evaluation"], dependencies=[MODERATOR, ADMITTED])


@router.post("/evaluations")
def evaluate(
    data_set: Annotated[str, Body(embed=True, examples=["smoke"])], backend: TheBackend
) -> Response:
    """The report of `werdykt eval NAME --json`, for the screen with the site's model and policy."""
    return Response(
        evaluate_screen(backend, data_set).model_dump_json(), media_type="application/json"
    )
