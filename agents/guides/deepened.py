"""Expectimax over any guide, in numpy. It is slower than the search kernel, and assumes less."""

import numpy as np

from tui2048.engine.kernels.batch import slide_many
from tui2048.engine.kernels.compiler import Array
from tui2048.engine.support.errors import InputError

from ..base import Limit
from .guide import Guide, Worths

#: Nothing is pruned or remembered, so each depth costs some 40 times the last.
USUAL_DEPTH, MOST_DEPTH = 2, 4
#: The most after-states that are opened up at once, which bounds the memory.
_AT_ONCE = 4096


def depth_within(limit: Limit) -> int:
    """The depth to which a guide is searched. This search keeps to no clock."""
    if (depth := limit.depth or USUAL_DEPTH) > MOST_DEPTH:
        raise InputError(f"Your own code is searched by depth, up to the limit of {MOST_DEPTH}.")
    return depth


def deepened(guide: Guide, depth: int) -> Guide:
    """A guide that looks so many moves ahead, and then asks this one."""
    return guide if depth == 1 else _OneMoveDeeper(guide, deepened(guide, depth - 1))


class _OneMoveDeeper(Guide):
    """A guide that adds each move's gain to the mean, over the spawns, of another guide's best
    reply.
    """

    def __init__(self, guide: Guide, replies: Guide) -> None:
        self.variant, self.discount, self.unit = guide.variant, guide.discount, guide.unit
        self._guide, self._replies = guide, replies

    def worths(self, boards: Array, rollout: int = 0, seeds: Array | None = None) -> Worths:
        after, _, legal = slide_many(self.variant, boards)
        gains, states = self._guide.gains(boards), after[legal]
        parts = [self._means(states[at : at + _AT_ONCE]) for at in range(0, len(states), _AT_ONCE)]
        worths = np.full(legal.shape, -np.inf)
        worths[legal] = gains[legal] + self.discount * np.concatenate([np.zeros(0), *parts])
        return Worths(gains, worths)

    def _means(self, after: Array) -> Array:
        """The best reply's worth, averaged over the spawns. A game that is over is worth 0."""
        rows, cells = np.nonzero(after[:, : self.variant.size.cells] == 0)
        total = np.zeros(len(after))
        for code, chance in self.variant.spawn_odds:
            boards = after[rows]
            boards[np.arange(len(rows)), cells] = code
            best = self._replies.worths(boards).worths.max(axis=1)
            total += chance * np.bincount(rows, np.where(np.isinf(best), 0, best), len(after))
        means: Array = total / np.bincount(rows, minlength=len(after))
        return means
