"""Which column of a person's file holds the labels, and what its values mean."""

from collections.abc import Collection, Sequence
from typing import Any

from werdykt.errors import WerdyktError
from werdykt.files.columns import best_named, folded, listed


def _folded(names: str) -> frozenset[str]:
    return frozenset(map(folded, names.split()))


# An earlier group wins: beside "toxic", "label" is often a topic and "toxicity" a tool's score.
_COLUMNS = (
    _folded("toxic is_toxic bin_toxicity toksyczny toksyczne czy_toksyczny gold true_label"),
    _folded("label etykieta class klasa target"),
    _folded("offensive abusive harmful hateful obraźliwy szkodliwy hejt decision decyzja"),
    _folded("toxicity toksyczność verdict werdykt status ocena"),
)
_TOXIC = _folded(
    "true t yes y toxic offensive abusive harmful hate hateful rejected reject removed deleted "
    "blocked prawda tak toksyczny toksyczna toksyczne obraźliwy obraźliwe szkodliwy hejt "
    "odrzucony odrzucone usunięty usunięte zablokowany"
)
_CLEAN = _folded(
    "false f no n non-toxic not-toxic non-offensive not-offensive non-harmful non-hateful clean "
    "ok neutral normal approved accepted published fałsz nie nietoksyczny nietoksyczna "
    "nietoksyczne nieszkodliwy neutralny neutralne czysty zaakceptowany zatwierdzony opublikowany"
)


def named_column(columns: Sequence[str], wanted: str, flag: str) -> str:
    found = [wanted] if wanted in columns else [c for c in columns if folded(c) == folded(wanted)]
    if not found:
        raise WerdyktError(f'it has no column "{wanted}". Give {flag} one of {listed(columns)}.')
    return found[0]


def label_column(columns: Sequence[str], wanted: str | None) -> str:
    if wanted:
        return named_column(columns, wanted, "--label-column")
    if found := best_named(columns, _COLUMNS, "labels", "--label-column"):
        return found
    raise WerdyktError(
        'it has no column with a name like "toxic", "label" or "etykieta". '
        f"It has {listed(columns)}. Name the one with the labels (--label-column)."
    )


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
