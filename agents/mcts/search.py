"""Monte Carlo tree search on several boards at once."""

from time import monotonic
from typing import NamedTuple

import numpy as np

from tui2048.engine.kernels.compiler import Array
from tui2048.engine.rules.chance import GAMMA

from ..base import Stop
from ..guides.guide import Guide
from ..machine import memory
from ..recipes.style import USUAL_UCT_C, SearchStyle
from .tree_kernels import back_up, descend, node_type, select_at_roots

#: Bounds on how many leaves of one tree are valued in a batch. A small tree gets few, since each
#: result should steer the next descent.
_LEAST_LEAVES, _MOST_LEAVES, _LEAVES_SHARE = 4, 64, 32
_NO_LIMIT = 1 << 30


class Found(NamedTuple):
    """For each board: the move to play, each move's worth and visits, and the deepest node."""

    best: Array
    worths: Array
    visits: Array
    depths: Array


class TreeSearch:
    """The search itself. Its random numbers come from the board alone, so a fixed number of
    simulations always gives the same answer.
    """

    def __init__(self, guide: Guide, style: SearchStyle) -> None:
        self._guide, self._style = guide, style
        self._c = float(USUAL_UCT_C if style.uct_c is None else style.uct_c)

    def run(
        self,
        boards: Array,
        simulations: int,
        depth: int | None = None,
        deadline: float = float("inf"),
        stop: Stop | None = None,
    ) -> Found:
        node = node_type(self._guide.variant)
        memory_needed = len(boards) * (simulations + 1) * node.itemsize
        if memory_needed > 1 << 26:
            memory.require(memory_needed, "This search", "Use fewer simulations.")
        trees = np.empty((len(boards), simulations + 1), node)
        sizes, deepest = np.zeros(len(boards), np.int64), depth or _NO_LIMIT
        words = np.ascontiguousarray(boards).view(np.uint64) * np.uint64(GAMMA)
        words >>= np.arange(words.shape[1], dtype=np.uint64) * np.uint64(7) % np.uint64(24)
        seeds = (words.sum(axis=1) >> np.uint64(24)).view(np.int64)

        def simulate(count: int, done: int, leaf_boards: Array) -> None:
            guide, leaves = self._guide, np.empty((len(boards), count), np.int64)
            descend(guide.variant, trees, sizes, seeds, deepest, self._c, leaves, leaf_boards)
            rollout = self._style.rollout or 0
            streams = (seeds[:, None] << 20) + done + np.arange(count) if rollout else seeds
            valued = guide.worths(leaf_boards, rollout, streams.ravel())
            back_up(trees, leaves, *valued, float(guide.discount), self._style.backup == "mean")

        simulate(1, -1, boards.copy())
        done = 0
        while done < simulations and monotonic() < deadline and not (stop and stop.is_set()):
            wanted = max(_LEAST_LEAVES, min(done // _LEAVES_SHARE, _MOST_LEAVES))
            count = min(wanted, simulations - done)
            simulate(count, done, np.empty((len(boards) * count, boards.shape[1]), np.uint8))
            done += count

        worths, visits = trees["worths"][:, 0].copy(), trees["visits"][:, 0].copy()
        depths = np.array(
            [tree["depth"][:size].max() for tree, size in zip(trees, sizes, strict=True)]
        )
        return Found(self._pick(trees, worths, visits), worths, visits, depths)

    def _pick(self, trees: Array, worths: Array, visits: Array) -> Array:
        if self._style.pick == "uct":
            moves = np.empty(len(trees), np.int64)
            select_at_roots(trees, self._c, moves)
            return moves
        most = visits == visits.max(axis=1, keepdims=True)
        best: Array = np.where(most, worths, -np.inf).argmax(axis=1)
        return best
