from typing import Annotated

from fastapi import APIRouter, Path

from werdykt.api.needs import ADMIN, TheDesk
from werdykt.moderation import privacy
from werdykt.records import Erased, Page, StoredVerdict
from werdykt.verdict import Name

router = APIRouter(tags=["Authors"], dependencies=[ADMIN])

Author = Annotated[Name, Path()]


@router.get("/authors/{author:path}")
def export_author(author: Author, desk: TheDesk) -> Page[StoredVerdict]:
    """Every verdict of this author's that is still kept, with its history."""
    return privacy.export_author(desk, author)


@router.delete("/authors/{author:path}")
def erase_author(author: Author, desk: TheDesk) -> Erased:
    return Erased(erased=privacy.erase_author(desk, author))
