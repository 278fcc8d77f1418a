"""Which column of a person's file holds the labels, and what its values mean."""

from collections.abc import Collection, Mapping, Sequence
from typing import Any

from werdykt.errors import WerdyktError
from werdykt.files.columns import best_named, folded, folded_names, listed
from werdykt.files.records import is_blank

# An earlier group wins: beside "toxic", "label" is often a topic and "toxicity" a tool's score.
_COLUMNS = (
    folded_names("toxic is_toxic bin_toxicity toksyczny toksyczne czy_toksyczny gold true_label"),
    folded_names("label etykieta class klasa target"),
    folded_names("offensive abusive harmful hateful obraźliwy szkodliwy hejt decision decyzja"),
    folded_names("toxicity toksyczność verdict werdykt status ocena"),
)
_NEUTRAL_COLUMNS = folded_names("decision decyzja verdict werdykt status ocena")
_TOXIC = folded_names(
    "true t yes y toxic offensive abusive harmful hate hateful rejected reject removed deleted "
    "blocked trash prawda tak toksyczny toksyczna toksyczne obraźliwy obraźliwe szkodliwy hejt "
    "odrzucony odrzucone usunięty usunięte zablokowany"
)
_CLEAN = folded_names(
    "false f no n non-toxic not-toxic non-offensive not-offensive non-harmful non-hateful clean "
    "ok neutral normal approved accepted published fałsz nie nietoksyczny nietoksyczna "
    "nietoksyczne nieszkodliwy neutralny neutralne czysty zaakceptowany zatwierdzony opublikowany"
)
_MISSING = folded_names("n/a na nan null ? b/d n/d #N/A #N/D")
# What a platform's statuses say when nobody has judged the comment's tone.
_UNDECIDED = folded_names("pending spam post-trashed unknown skip skipped oczekuje oczekujący")
_LABEL_STUDIO = "annotations.result.value.choices"


def named_column(columns: Sequence[str], wanted: str, flag: str) -> str:
    """A column, or a path that leads on into one."""
    found = [wanted] if wanted in columns else [c for c in columns if folded(c) == folded(wanted)]
    found += [column for column in columns if column.endswith(f".{wanted}")]
    found += [wanted for column in columns if wanted.startswith(f"{column}.")]
    if not found:
        raise WerdyktError(
            f'it has no column "{wanted}". Give {flag} one of {listed(columns)}.'
        ).because("named_column_missing", column=wanted[:80], columns=listed(columns))
    return found[0]


def label_column(columns: Sequence[str], wanted: str | None) -> str:
    if wanted:
        return named_column(columns, wanted, "--label-column")
    by_last_key = {column.rpartition(".")[2]: column for column in reversed(columns)}
    if found := _best_named(columns):
        return found
    if "annotations" in columns:
        return _LABEL_STUDIO
    if found := _best_named(list(by_last_key)):
        return by_last_key[found]
    raise WerdyktError(
        'it has no column with a name like "toxic", "label" or "etykieta". '
        f"It has {listed(columns)}. Name the one with the labels (--label-column)."
    ).because("labels_not_found", columns=listed(columns))


def _best_named(columns: Sequence[str]) -> str | None:
    try:
        return best_named(columns, _COLUMNS, "labels", "--label-column")
    except WerdyktError as error:
        raise error.because("labels_ambiguous", **error.facts) from None


def is_about_toxicity(column: str) -> bool:
    """Whether a 1 in it means toxic, by convention or by its name."""
    return folded(column) in frozenset().union(*_COLUMNS) - _NEUTRAL_COLUMNS


def cell_at(cells: Mapping[str, Any], path: str) -> Any:
    """A path that leads through lists has a value only if all the items agree on it."""
    if path in cells:
        return cells[path]
    column = max((name for name in cells if path.startswith(f"{name}.")), key=len)
    values = _items([cells[column]])
    for key in path.removeprefix(f"{column}.").split("."):
        values = _items([value.get(key) for value in values if isinstance(value, dict)])
    return values[0] if values and all(value == values[0] for value in values) else None


def _items(values: list[Any]) -> list[Any]:
    lists = (value if isinstance(value, list) else [value] for value in values)
    return [item for items in lists for item in items if item is not None]


def is_missing(cell: Any, toxic_values: Collection[str] = ()) -> bool:
    """Whether the cell says that nobody has labelled the row."""
    said = folded(str(cell).strip())
    if is_blank(cell) or said in map(folded, toxic_values):
        return is_blank(cell)
    return said in _MISSING or (said in _UNDECIDED and not toxic_values)


def toxicity_of(cell: Any, toxic_values: Collection[str] = ()) -> float | None:
    """1 for toxic, 0 for clean, or the number that the cell holds. None if it is none of these."""
    if toxic_values:
        return float(_meaning(cell) in map(_meaning, toxic_values))
    meaning = _meaning(cell)
    if isinstance(meaning, float):
        return meaning
    return 1.0 if meaning in _TOXIC else 0.0 if meaning in _CLEAN else None


def _meaning(cell: Any) -> float | str:
    text = str(cell).strip()
    try:
        number = float(text.removesuffix("%").replace(",", "."))
    except ValueError:
        return folded(text)
    return number / 100 if text.endswith("%") else number
