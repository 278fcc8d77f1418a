"""Which column is which, going by its name."""

import re
import unicodedata
from collections.abc import Iterable, Sequence, Set

from werdykt.errors import WerdyktError
from werdykt.files.limits import MOST_COLUMNS

TEXT = "text"
"""The one column of a file that names none."""

TOO_WIDE = f"it has more than {MOST_COLUMNS:,} columns. Remove those that are not needed."

SURE_NAMES = frozenset(
    {"text", "comment", "commenttext", "commentbody", "commentcontent"}
    | {"tekst", "tresc", "komentarz", "tresckomentarza", "tekstkomentarza"}
)
# These give way to a sure name: beside "text", "comments" is a count and "post" a title.
LIKELY_NAMES = frozenset(
    {"body", "content", "message", "post", "review", "reviewtext", "tweet", "fulltext", "sentence"}
    | {"wiadomosc", "wpis", "opinia", "recenzja", "wypowiedz", "trescwpisu", "trescopinii"}
    | {"texts", "comments", "messages", "teksty", "komentarze", "opinie", "wpisy"}
)
_DETAILS = {
    "id": "id",
    "context": "context",
    "lang": "language",
    "language": "language",
    "ref": "ref",
    "author": "author",
    "thread": "thread",
    "url": "url",
    "createdat": "created_at",
}


def folded(name: str) -> str:
    """`Treść komentarza`, `tresc_komentarza` and a second `TrescKomentarza (2)` are one name."""
    name = re.sub(r" \(\d+\)$", "", name).casefold().replace("ł", "l")
    return "".join(filter(str.isalnum, unicodedata.normalize("NFKD", name))) or name


def best_named(
    columns: Sequence[str], ranked: Iterable[Set[str]], holding: str, flag: str
) -> str | None:
    """The column with a name from the earliest group that has one. Two are a question to ask."""
    for names in ranked:
        found = [column for column in columns if folded(column) in names]
        if len(found) > 1:
            raise WerdyktError(
                f"the {holding} could be in any of the columns {listed(found)}. Name one ({flag})."
            )
        if found:
            return found[0]
    return None


def text_column(columns: Sequence[str], wanted: str | None) -> str:
    if wanted is not None and wanted in columns:
        return wanted
    ranked = [{folded(wanted)}] if wanted else [SURE_NAMES, LIKELY_NAMES]
    if found := best_named(columns, ranked, "comments", "--column"):
        return found
    if len(columns) == 1 and not wanted:
        return columns[0]
    raise WerdyktError(
        f"{no_text_column(wanted)}. It has {listed(columns)}. "
        "Name the one with the comments (--column)."
    )


def detail_columns(columns: Iterable[str]) -> dict[str, str]:
    """The column for each optional field of a comment; the first, if there are two."""
    details: dict[str, str] = {}
    for column in columns:
        if field := _DETAILS.get(folded(column)):
            details.setdefault(field, column)
    return details


def distinct(names: Iterable[str]) -> list[str]:
    """A name that is taken gets a number: `score`, `score (2)`."""
    taken: dict[str, None] = {}
    for name in names:
        free, number = name, 1
        while free in taken:
            number += 1
            free = f"{name} ({number})"
        taken[free] = None
    return list(taken)


def no_text_column(wanted: str | None) -> str:
    if wanted:
        return f'it has no column "{wanted}"'
    return 'it has no column with a name like "text", "comment", "treść" or "komentarz"'


def listed(names: Sequence[str]) -> str:
    return ", ".join(f'"{name[:40]}"' for name in names[:20]) + (", …" if names[20:] else "")
