"""Two kinds of feature, gathered a comment at a time, and small enough for 50,000 comments."""

from collections.abc import Collection
from functools import reduce

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import csr_array

from werdykt import turns
from werdykt.pipelines.screens import Vector
from werdykt.pipelines.screens.site import Term

Floats = NDArray[np.float64]
Flags = NDArray[np.bool_]
_Hashes = NDArray[np.uint32]

_BLOCK = 1000  # comments
_MOST_COLUMNS = 100_000  # or a model would take much of every process's memory
_COMPONENTS = 96


class Sets:
    """Which hashes each comment holds: a matrix of ones, once it is closed."""

    def __init__(self) -> None:
        self._open: list[_Hashes] = []
        self._packed: list[_Hashes] = []
        self._sizes: list[int] = []
        self._blocks: list[csr_array] = []
        self.hashes: _Hashes = np.empty(0, np.uint32)

    def add(self, hashes: Collection[int]) -> None:
        self._open.append(np.fromiter(hashes, np.uint32))
        self._sizes.append(len(hashes))
        if len(self._open) == _BLOCK:
            self._pack()

    def close(self) -> None:
        """The commonest hashes become the columns. What only one comment holds is left out."""
        self._pack()
        hashes, counts = reduce(_counted, self._packed, (self.hashes, np.empty(0, np.int32)))
        commonest = np.argsort(-counts, kind="stable")[: min(_MOST_COLUMNS, (counts > 1).sum())]
        self.hashes = np.sort(hashes[commonest])
        ones = np.ones(max(map(len, self._packed), default=0))  # all blocks share these
        for first in range(0, len(self._sizes), _BLOCK):
            sizes = self._sizes[first : first + _BLOCK]
            self._blocks.append(self._block(self._packed.pop(0), sizes, ones))

    @property
    def sizes(self) -> NDArray[np.int64]:
        """Of each comment's whole set."""
        return np.array(self._sizes)

    def row_sums(self, of_columns: Floats) -> Floats:
        return np.concatenate([block @ of_columns for block in self._blocks])

    def row_maxima(self, of_columns: Floats) -> Floats:
        maxima = np.zeros(len(self._sizes))
        for at, block in enumerate(self._blocks):
            rows = at * _BLOCK + np.repeat(np.arange(block.shape[0]), np.diff(block.indptr))
            np.maximum.at(maxima, rows, of_columns[block.indices])
        return maxima

    def column_sums(self, of_rows: Floats | Flags) -> Floats:
        sums = np.zeros(len(self.hashes))
        for at, block in enumerate(self._blocks):
            sums += of_rows[at * _BLOCK : (at + 1) * _BLOCK] @ block
        return sums

    def _pack(self) -> None:
        if self._open:
            self._packed.append(np.concatenate(self._open))
            self._open = []

    def _block(self, held: _Hashes, sizes: list[int], ones: Floats) -> csr_array:
        turns.give_way()
        known = np.isin(held, self.hashes)
        block = csr_array((len(sizes), len(self.hashes)))  # given its parts, it would copy `ones`
        block.indices = np.searchsorted(self.hashes, held[known]).astype(np.int32)
        block.indptr = np.append(0, known).cumsum(dtype=np.int32)[np.cumsum([0, *sizes])]
        block.data = ones[: len(block.indices)]
        return block


def _counted(
    so_far: tuple[_Hashes, NDArray[np.int32]], more: _Hashes
) -> tuple[_Hashes, NDArray[np.int32]]:
    turns.give_way()
    (hashes, counts), (new, times) = so_far, np.unique(more, return_counts=True)
    unseen = new[~np.isin(new, hashes, assume_unique=True)]
    places = np.searchsorted(hashes, unseen)
    hashes, counts = np.insert(hashes, places, unseen), np.insert(counts, places, 0)
    counts[np.searchsorted(hashes, new)] += times
    return hashes, counts


class Components:
    """One of the readings' vectors, as its principal components, with a variance of 1 in all.

    The first thousand vectors choose the components. A comment without the vector has zeros.
    """

    def __init__(self) -> None:
        self._rows: list[int] = []
        self._open: list[Vector] = []
        self._reduced: list[Vector] = []
        self._centre = self._axes = self.matrix = np.empty(0, np.float32)

    def add(self, row: int, vector: Vector) -> None:
        self._rows.append(row)
        self._open.append(vector)
        if len(self._open) == _BLOCK:
            self._reduce()

    def close(self, rows: int) -> None:
        self._reduce()
        self.matrix = np.zeros((rows, self._reduced[0].shape[1]), np.float32)
        self.matrix[self._rows] = np.concatenate(self._reduced)
        self._reduced = []

    def term(self, coefficients: Floats) -> Term:
        """The same coefficients, for the vector as a reading has it."""
        weights = (self._axes @ coefficients).round(6)
        return Term(bias=-float(weights @ self._centre), weights=weights.tolist())

    def _reduce(self) -> None:
        if self._open:
            block, self._open = np.array(self._open), []
            if not self._reduced:
                self._centre, self._axes = turns.in_spare_time(_basis, block)
            self._reduced.append((block - self._centre) @ self._axes)


def _basis(vectors: Vector) -> tuple[Vector, Vector]:
    centre = vectors.mean(axis=0)
    _, sizes, axes = np.linalg.svd(vectors - centre, full_matrices=False)
    spread = np.sqrt((sizes**2).sum() / len(vectors))
    return centre, axes[:_COMPONENTS].T / (spread or 1)
