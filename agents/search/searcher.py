"""One thread's handle on the expectimax kernel."""

from bisect import bisect_left
from collections.abc import Sequence

import numpy as np

from tui2048.engine.board import Board
from tui2048.engine.chance import SEED_LIMIT
from tui2048.engine.game import Game
from tui2048.engine.kernels.batch import as_array
from tui2048.engine.kernels.compiler import Array

from .. import memory
from ..base import MAX_DEPTH, Outcome, Stop
from ..ntuple.weights import Tables
from . import expectimax_kernels, leaf_kernels, memo_kernels


class Searcher:
    """Holds the scratch space of a search, and so serves one thread at a time."""

    def __init__(self, tables: Tables, memo: Array | None = None) -> None:
        self.tables = tables
        self._memo = memory.zeros(memo_kernels.WORDS, np.uint64) if memo is None else memo
        self._job = np.zeros(1, expectimax_kernels.job_type(tables.network.variant))
        self._arguments = (
            tables.network,
            tables.weights,
            np.float32(tables.scale),
            self._memo,
            memory.zeros(MAX_DEPTH + 1, expectimax_kernels.frame_type(tables.network.variant)),
            memory.zeros(1, leaf_kernels.leaves_type(tables.network)),
            self._job,
        )
        self._kernel = expectimax_kernels.run.specialise(*self._arguments, _flag(Stop()))

    def twin(self) -> "Searcher":
        """A searcher for another thread, which shares this one's transposition table."""
        return Searcher(self.tables, self._memo)

    teammate = twin  # its first name

    def worths(self, board: Board, depth: int, stop: Stop, turn: float = 0) -> list[float] | None:
        """The worth of each direction, -1 where it is illegal; None if stopped first."""
        self._job[0] = (as_array([board])[0], 0, depth, turn, 0, 0, 0, 0)
        return self._job["worths"][0].tolist() if self._run(stop) else None

    def play(self, depth: int, games: Sequence[Game], stop: Stop, goal: int) -> list[Outcome]:
        """With a depth, this is a `Player` of one game at a time."""
        (game,) = games
        code = bisect_left(game.variant.tiles, goal)
        self._job[0] = (as_array([game.board])[0], 0, depth, 0, code, game.seed % SEED_LIMIT, 0, 0)
        if not self._run(stop):
            return []
        job = self._job[0]
        top_tile = game.variant.tiles[job["board"].max()]
        return [Outcome(int(job["score"]), top_tile, int(job["moves"]))]

    def _run(self, stop: Stop) -> bool:
        return self._kernel(*self._arguments, _flag(stop))


def _flag(stop: Stop) -> Array:
    return np.frombuffer(stop.flag, np.uint8)
