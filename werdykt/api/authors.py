from typing import Annotated

from fastapi import APIRouter, Path

from werdykt.api.dependencies import ADMIN, MAY_DECIDE, SLOW, ChosenSite, TheBackend
from werdykt.moderation import privacy
from werdykt.records import Erased, Page, StoredVerdict
from werdykt.verdict import Name

router = APIRouter(tags=["Authors"])

Author = Annotated[Name, Path()]


@router.get("/authors/{author:path}", dependencies=[ADMIN, SLOW])
def export_author(author: Author, site: ChosenSite, backend: TheBackend) -> Page[StoredVerdict]:
    """Every verdict of this author's that is still kept, with its history."""
    return privacy.export_author(backend, site, author)


@router.delete("/authors/{author:path}", dependencies=[MAY_DECIDE])
def erase_author(author: Author, site: ChosenSite, backend: TheBackend) -> Erased:
    """For an admin, or the site's own key if it may decide."""
    return Erased(erased=privacy.erase_author(backend, site, author))
