"""Which column is which, going by its name and its contents."""

import re
import unicodedata
from collections.abc import Iterable, Mapping, Sequence, Set

from werdykt.errors import WerdyktError
from werdykt.files.contents import Contents, kind_of
from werdykt.files.limits import MOST_COLUMNS, MOST_NESTING

TEXT = "text"
"""The one column of a file that names none."""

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
_OTHER_NAMES = frozenset(
    {"textoriginal", "raw", "commentmessage", "msg", "reply", "odpowiedz"}
    | {
        thing + part
        for thing in ("post", "message", "reply", "review", "tweet")
        for part in ("text", "body", "content")
    }
    | {
        part + thing
        for part in ("tresc", "tekst")
        for thing in ("posta", "postu", "wpisu", "wiadomosci", "odpowiedzi", "opinii", "recenzji")
    }
)
# Platforms give these beside the text as it was typed, and sometimes instead of it.
_RENDERED_NAMES = frozenset(
    {"textdisplay", "cooked", "bodyhtml", "contenthtml", "contentrendered", "selftext"}
)
_RANKED_NAMES = (SURE_NAMES, LIKELY_NAMES, _OTHER_NAMES, _RENDERED_NAMES)
TEXT_NAMES = frozenset[str]().union(*_RANKED_NAMES)
_LONGEST_NAME = 1_000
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


def folded_names(names: str) -> frozenset[str]:
    """From a list with spaces between them."""
    return frozenset(map(folded, names.split()))


def folded(name: str) -> str:
    """`Treść komentarza`, `tresc_komentarza` and a second `TrescKomentarza (2)` are one name."""
    name = re.sub(r" \(\d+\)$", "", name[:_LONGEST_NAME]).casefold().replace("ł", "l")
    return "".join(filter(str.isalnum, unicodedata.normalize("NFKD", name))) or name


def keys_of(path: str) -> list[str]:
    """Dots past the deepest nesting can only be a part of a name."""
    return path.rsplit(".", MOST_NESTING)


def best_named(
    columns: Sequence[str], ranked: Iterable[Set[str]], holding: str, flag: str
) -> str | None:
    """The column with a name from the earliest group that has one."""
    for names in ranked:
        if found := [column for column in columns if folded(column) in names]:
            return _only(found, holding, flag)
    return None


def text_column(contents: Mapping[str, Contents], wanted: str | None) -> str:
    """The user's word is final. A name counts only if the column holds what it promises."""
    columns = list(contents)
    if wanted:
        if wanted in columns:
            return wanted
        if found := best_named(columns, [{folded(wanted)}], "comments", "--column"):
            return found
        raise no_comments_in(contents, wanted)
    if texts := likeliest([column for column in columns if contents[column].is_text]):
        return _only(texts)
    if not (named := likeliest(columns) or (columns if len(columns) == 1 else [])):
        raise no_comments_in(contents)
    column = _only(named)
    if _is_figures(column, contents[column]):
        raise WerdyktError(
            f'"{column[:40]}" holds numbers or dates, not comments. {_advice(contents)}'
        ).because("file_column_of_figures", column=column[:40], columns=_choice(contents))
    too_few_to_tell = 0 < contents[column].kinds.total() < 3
    if _with_prose(contents) and not too_few_to_tell:
        raise WerdyktError(
            f'"{column[:40]}" does not seem to hold comments. {_advice(contents)}'
        ).because("file_column_unlikely", column=column[:40], columns=_choice(contents))
    return column


def likeliest(columns: Iterable[str]) -> list[str]:
    """Those best named for comments: `text`, then `body`, then a path such as `data.text`."""
    ranks = {column: rank for column in columns if (rank := _rank(column))}
    best = min(ranks.values(), default=None)
    return [column for column, rank in ranks.items() if rank == best]


def _rank(column: str) -> tuple[int, int] | None:
    keys = keys_of(column)
    for depth in range(len(keys)):
        name = folded(".".join(keys[depth:]))
        for rank, names in enumerate(_RANKED_NAMES):
            if name in names:
                return depth, rank
    return None


def _only(found: Sequence[str], holding: str = "comments", flag: str = "--column") -> str:
    if len(found) > 1:
        raise WerdyktError(
            f"the {holding} could be in any of the columns {listed(found)}. Name one ({flag})."
        ).because("file_columns_in_doubt", columns=listed(found))
    return found[0]


def _is_figures(column: str, contents: Contents) -> bool:
    """A comment or two may be just "997", but "Komentarze" above a number is a count."""
    enough = 3 if folded(column) in SURE_NAMES else 1
    return contents.kinds["figure"] >= enough and not contents.is_text


def _with_prose(contents: Mapping[str, Contents]) -> list[str]:
    return [name for name, held in contents.items() if held.is_prose and not _field_of(name)]


def no_comments_in(contents: Mapping[str, Contents], wanted: str | None = None) -> WerdyktError:
    if wanted:
        return WerdyktError(f'it has no column "{wanted}". {_advice(contents)}').because(
            "file_no_such_column", column=wanted[:80], columns=_choice(contents)
        )
    return WerdyktError(
        'it has no column with a name like "text", "comment", "treść" or "komentarz". '
        + _advice(contents)
    ).because("file_no_text_column", columns=_choice(contents))


def _advice(contents: Mapping[str, Contents]) -> str:
    prose = _with_prose(contents)
    hint = f" There are sentences in {listed(prose)}." if prose else ""
    return f"It has {listed(list(contents))}.{hint} Name the one with the comments (--column)."


def _choice(contents: Mapping[str, Contents]) -> str:
    """The columns, and first those with sentences."""
    return listed(list(dict.fromkeys([*_with_prose(contents), *contents])))


def check_width(columns: int) -> None:
    if columns > MOST_COLUMNS:
        raise WerdyktError(
            f"it has more than {MOST_COLUMNS:,} columns. Remove those that are not needed."
        ).because("file_too_wide", limit=MOST_COLUMNS)


def check_nameless(contents: Contents) -> None:
    """Refuse a bare list of amounts, which may have a heading."""
    heading = kind_of(contents.sample) in {"words", "sentence"}
    figures = contents.kinds["figure"]
    if figures + heading >= 3 and figures > 10 * (contents.texts - heading):
        raise WerdyktError(
            "it holds numbers or dates, not comments. Check that it is the right file. "
            f"To read it all the same, give --column {TEXT}."
        ).because("file_of_figures", column=TEXT)


def detail_columns(columns: Sequence[str], text: str = TEXT) -> dict[str, str]:
    """The column for each optional field of a comment; the first, if there are two.

    If the text is at a path, the nearest counts: for `data.body`, `data.id` and then `id`.
    """
    keys = keys_of(text)
    details: dict[str, str] = {}
    for depth in reversed(range(len(keys))):
        beside = "".join(f"{key}." for key in keys[:depth])
        for column in columns:
            if column != text and column.startswith(beside):
                details.setdefault(_field_of(column.removeprefix(beside)), column)
    return {field: column for field, column in details.items() if field}


def _field_of(column: str) -> str:
    return _DETAILS.get(folded(column), "")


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


def listed(names: Sequence[str]) -> str:
    return ", ".join(f'"{name[:80]}"' for name in names[:40]) + (", …" if names[40:] else "")
