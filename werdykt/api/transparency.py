from datetime import date
from io import BytesIO
from typing import Annotated, Literal

from fastapi import APIRouter, Query, Response

from werdykt.api.dependencies import MODERATOR, SLOW, SiteFilter, TheBackend
from werdykt.files.sheets import open_csv
from werdykt.moderation.transparency import flattened, transparency
from werdykt.records import Transparency

router = APIRouter(tags=["Notices"], dependencies=[MODERATOR, SLOW])

Day = Annotated[
    date,
    Query(gt=date(2000, 1, 1), lt=date(9000, 1, 1), description="A day in UTC. It counts too."),
]


@router.get(
    "/transparency", response_model=Transparency, responses={200: {"content": {"text/csv": {}}}}
)
def export_period(
    since: Day,
    until: Day,
    site: SiteFilter,
    backend: TheBackend,
    form: Annotated[
        Literal["json", "csv"], Query(alias="format", description="`csv` has one figure a row.")
    ] = "json",
) -> Transparency | Response:
    """Get a period's figures.

    Notices, removals, appeals and median times, from the first day, `since`, to the last, `until`.

    Errors:
        422 bad_period: `until` is before `since`.
    """
    figures = transparency(backend, site, since, until)
    if form == "json":
        return figures
    with open_csv(sheet := BytesIO(), ["figure", "value"]) as append:
        for row in flattened(figures.model_dump(mode="json")):
            append(row)
    headers = {"Content-Disposition": f'attachment; filename="werdykt-{since}-{until}.csv"'}
    return Response(sheet.getvalue(), headers=headers, media_type="text/csv")
