"""py3langid's general language detector, with the same answers in 11 MB instead of 80.

It finds runs of bytes with one table, and weighs them with another. Both mostly repeat themselves,
so each is replaced by an object that keeps only what does not, and is indexed in the same way.
"""

import threading
from array import array
from bisect import bisect_left
from functools import cache
from typing import Any

import numpy as np
from numpy.typing import NDArray
from py3langid import langid, modelio

_BYTES = 256
_AT_A_TIME = 1000  # states, whose rows take a megabyte
_LOADING = threading.Lock()  # two threads would each load a copy


def rank_languages(text: str) -> list[tuple[str, float]]:
    """Every language with its score in log-odds, the likeliest first."""
    with _LOADING:
        detector = _load()
    ranking: list[tuple[str, float]] = detector.rank(text)
    return ranking


@cache
def _load() -> Any:
    weights, priors, languages, moves, rows, features = modelio.load_model(
        langid.MODEL_DIR / langid.MODEL_FILE
    )
    features = array("i", features)
    moves = _Moves(np.asarray(moves).reshape(-1, _BYTES), np.asarray(rows))
    weights = _Weights(weights)
    detector = langid.LanguageIdentifier(weights, priors, languages, moves, features, tk_row=[])
    detector._rowbase = range(0, len(rows) * _BYTES, _BYTES)  # here no two states share a row
    return detector


class _Moves:
    """The next state, by state and byte, of an Aho-Corasick automaton.

    A state moves as its fallback does, except on the few bytes that lengthen its own run.
    """

    def __init__(self, table: NDArray[np.uint32], rows: NDArray[np.uint16]) -> None:
        fallbacks, cells = np.zeros((2, len(rows)), np.int64)  # both by state
        pending = [np.array([0])]
        while pending:
            states = pending.pop()
            own = table[rows[states]]
            inherited = table[rows[fallbacks[states]]] * (states != 0)[:, None]
            at, byte = np.nonzero(own != inherited)
            longer = own[at, byte].astype(np.int64)
            fallbacks[longer], cells[longer] = inherited[at, byte], states[at] * _BYTES + byte
            pending += [longer[n : n + _AT_A_TIME] for n in range(0, len(longer), _AT_A_TIME)]
        targets = cells[1:].argsort() + 1  # nothing lengthens a run into the start
        self._cells, self._targets = array("i", cells[targets]), array("i", targets)
        self._fallbacks = array("i", fallbacks)

    def __getitem__(self, cell: int) -> int:
        at = bisect_left(self._cells, cell, hi=len(self._cells) - 1)
        if self._cells[at] == cell:
            return self._targets[at]
        state, byte = divmod(cell, _BYTES)
        return self[self._fallbacks[state] * _BYTES + byte] if state else 0


class _Weights:
    """By run and language. In four cells of five, a language lacks the run and has its lowest."""

    def __init__(self, table: NDArray[np.float16]) -> None:
        self._lowest = table.min(axis=0)
        known = table != self._lowest
        columns = np.broadcast_to(np.arange(table.shape[1], dtype=np.uint8), table.shape)
        self._columns, self._values = columns[known], table[known]
        self._starts = np.append(0, known.sum(axis=1).cumsum())

    def __getitem__(self, rows: NDArray[np.intp]) -> NDArray[np.float16]:
        ends = self._starts[rows + 1]
        counts = ends - self._starts[rows]
        cells = np.arange(counts.sum()) + np.repeat(ends - counts.cumsum(), counts)
        whole = np.tile(self._lowest, (len(rows), 1))
        whole[np.repeat(np.arange(len(rows)), counts), self._columns[cells]] = self._values[cells]
        return whole
