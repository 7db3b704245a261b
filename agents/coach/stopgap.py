"""The coach's search in numpy alone, so that a first hint need not wait for numba.

It gives the kernel's values to the bit, many times more slowly. So each sum is made in the kernel's
order and precision, and a change to `kernels.judge` must be made here too.
"""

import numpy as np

from tui2048.engine.arrays import Array, distinct_rows, slides
from tui2048.engine.board import Board

from ..base import Analysis
from ..ntuple import arrays
from ..ntuple.weights import Tables
from ..search.horizon import LEAST_DANGER, RARE, SHALLOWER_FROM
from .ladder import BREADTH, FIRST_DEPTH, HOPELESS, Ladder

#: The leaves that it may value in all, in about a second. Past them the kernel is worth its wait.
BUDGET = 600_000
#: What a batch costs before its first leaf, in leaves.
_BATCH = 1000


class _SpentError(Exception):
    pass


class Stopgap:
    """For a network of discounted survival that values after-states."""

    def __init__(self, tables: Tables, ladder: Ladder) -> None:
        self.tables, self._ladder, self._left = tables, ladder, BUDGET
        self._network, self._variant = tables.network, tables.network.variant

    def analyse(self, board: Board) -> Analysis | None:
        """None once its budget is spent."""
        try:
            return self._climb(board)
        except _SpentError:
            return None

    def _climb(self, board: Board) -> Analysis:
        codes = np.frombuffer(board.codes, np.uint8)
        (after,), worths = slides(self._variant, codes[None]), np.full(4, -1, np.float32)
        hopeful = legal = (after != codes).any(axis=1)
        for depth, rung in enumerate((*self._ladder, None), FIRST_DEPTH):
            depths = np.full(hopeful.sum(), depth - 1, np.uint8)
            worths[hopeful] = self._worths(self._values(after[hopeful], depths))
            if rung is None:
                break
            gaps, at_stake = (worths.max() - worths).astype(float), self._danger(worths.max())
            room, close = (after[worths.argmax()] == 0).sum(), rung.close * at_stake
            if (gaps[legal] < close).sum() < 2 or at_stake < rung.calm * room:
                break
            hopeful = legal & (gaps < HOPELESS * close)
        return Analysis.of(board, worths.tolist(), depth)

    def _values(self, after: Array, depths: Array) -> Array:
        """Of after-states, each searched to its own depth."""
        if not len(after):
            return np.zeros(0, np.float32)
        known, numbers = distinct_rows(np.column_stack([after, depths]))
        after, depths = known[:, :-1], known[:, -1]
        rows, cells = np.nonzero(after == 0)
        self._left -= _BATCH + 8 * len(rows)
        if self._left < 0:
            raise _SpentError

        # The axes are the spawn's cell, its tile, the move, and the board's cells.
        boards = np.repeat(after[rows, None], 2, axis=1)
        boards[np.arange(len(rows)), :, cells] = 1, 2
        moved = slides(self._variant, boards.reshape(2 * len(rows), -1))
        moved = moved.reshape(len(rows), 2, 4, -1)
        legal = (moved != boards[:, :, None]).any(axis=3)
        values, (leaves, repeats) = np.zeros(legal.shape, np.float32), distinct_rows(moved[legal])
        values[legal] = arrays.values(self.tables, leaves)[repeats]

        large_spawn, onward = self._variant.large_spawn, np.empty(legal.shape, np.uint8)
        onward[:] = depths[rows, None, None] - 1
        onward[:, 1] -= (depths[rows, None] >= SHALLOWER_FROM) & (large_spawn <= RARE)
        best = values.max(axis=2, keepdims=True)
        followed = legal & (onward > 0) & (best - values <= BREADTH * self._danger(best))
        values[followed] = self._values(moved[followed], onward[followed])

        by_cell = np.zeros((*after.shape, 2), np.float32)
        by_cell[rows, cells] = self._worths(values).max(axis=2)
        small, large = by_cell.cumsum(axis=1)[:, -1].T.astype(float)
        mean: Array = ((1 - large_spawn) * small + large_spawn * large) / np.bincount(rows)
        return mean.astype(np.float32)[numbers]

    def _worths(self, values: Array) -> Array:
        return np.where(values > 0, values * np.float32(self._network.discount) + 1, 0)

    def _danger(self, worths: Array) -> Array:
        short = 1 / (1 - self._network.discount) - worths.astype(float)
        danger: Array = short.clip(min=0) + LEAST_DANGER
        return danger
