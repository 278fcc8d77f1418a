from typing import Annotated

from fastapi import APIRouter, Path

from werdykt.api.dependencies import ADMIN, ChosenSite, TheBackend
from werdykt.moderation import privacy
from werdykt.records import Erased, Page, StoredVerdict
from werdykt.verdict import Name

router = APIRouter(tags=["Authors"], dependencies=[ADMIN])

Author = Annotated[Name, Path()]


@router.get("/authors/{author:path}")
def export_author(author: Author, site: ChosenSite, backend: TheBackend) -> Page[StoredVerdict]:
    """Every verdict of this author's that is still kept, with its history."""
    return privacy.export_author(backend, site, author)


@router.delete("/authors/{author:path}")
def erase_author(author: Author, site: ChosenSite, backend: TheBackend) -> Erased:
    return Erased(erased=privacy.erase_author(backend, site, author))
