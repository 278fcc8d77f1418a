from collections.abc import Iterable, Iterator
from typing import Annotated

from fastapi import APIRouter, Path
from fastapi.responses import StreamingResponse

from werdykt.api.dependencies import ADMIN, MAY_DECIDE, ChosenSite, TheBackend
from werdykt.moderation import privacy
from werdykt.records import Erased, Page, StoredVerdict
from werdykt.verdict import Name

router = APIRouter(tags=["Authors"])

Author = Annotated[Name, Path(description="The `author` that was sent with their comments.")]


@router.get("/authors/{author:path}", dependencies=[ADMIN], response_model=Page[StoredVerdict])
def export_author(author: Author, site: ChosenSite, backend: TheBackend) -> StreamingResponse:
    """Export an author's comments.

    Every verdict of theirs that is still kept, with its history, on one page. It leaves out what
    reporters said, so it can be handed to the author. An unknown author has no items.
    """
    verdicts = privacy.export_author(backend, site, author)
    return StreamingResponse(_as_a_page(verdicts), media_type="application/json")


@router.delete("/authors/{author:path}", dependencies=[MAY_DECIDE])
def erase_author(author: Author, site: ChosenSite, backend: TheBackend) -> Erased:
    """Erase an author's comments.

    This cannot be undone. Each comment gets the event `verdict.erased`.

    Errors:
        403 forbidden: A service named another `site` than its own.
    """
    return Erased(erased=privacy.erase_author(backend, site, author))


def _as_a_page(verdicts: Iterable[StoredVerdict]) -> Iterator[str]:
    yield '{"items":['
    for place, verdict in enumerate(verdicts):
        yield "," * bool(place) + verdict.model_dump_json()
    yield '],"next":null}'
