"""One thread's handle on the expectimax kernel."""

from collections.abc import Callable, Sequence
from typing import Any

import numpy as np

from tui2048.engine.board import Board
from tui2048.engine.chance import SEED_LIMIT
from tui2048.engine.game import Game
from tui2048.engine.kernels.batch import as_array
from tui2048.engine.kernels.compiler import Array

from .. import memory
from ..base import MAX_DEPTH, Made, Outcome, Stop, merges_wanted, outcome
from ..ntuple.weights import Tables
from . import expectimax_kernels, leaf_kernels, memo_kernels


class Searcher:
    """Holds the scratch space of a search, and so serves one thread at a time."""

    #: How many transposition tables it needs, one after another in one array.
    MEMOS = 1

    def __init__(self, tables: Tables, memo: Array | None = None) -> None:
        self.tables = tables
        words = self.MEMOS * memo_kernels.WORDS
        self._memo = memory.zeros(words, np.uint64) if memo is None else memo
        self._job = np.zeros(1, expectimax_kernels.job_type(tables.network.variant))
        self._arguments: tuple[Any, ...] = (
            tables.network,
            tables.weights,
            np.float32(tables.scale),
            self._memo,
            memory.zeros(MAX_DEPTH + 1, expectimax_kernels.frame_type(tables.network.variant)),
            memory.zeros(1, leaf_kernels.leaves_type(tables.network)),
            self._job,
        )
        self._kernel = self._specialise(_flag(Stop()))

    def _specialise(self, stop: Array) -> Callable[..., bool]:
        """The kernel, which takes `_arguments` and then the flag."""
        arguments: tuple[Any, ...] = (*self._arguments, stop)
        return expectimax_kernels.run.specialise(*arguments)

    def twin(self) -> "Searcher":
        """A searcher for another thread, which shares this one's transposition table."""
        return type(self)(self.tables, self._memo)

    teammate = twin  # its first name

    def worths(self, board: Board, depth: int, stop: Stop, turn: float = 0) -> list[float] | None:
        """The worth of each direction, -1 where it is illegal; None if stopped first."""
        self._begin(board, depth=depth, turn=turn)
        return self._job["worths"][0].tolist() if self._run(stop) else None

    def play(
        self, depth: int, games: Sequence[Game], stop: Stop, goal: int, since: Made | None = None
    ) -> list[Outcome]:
        """With a depth, this is a `Player` of one game at a time.

        A game that the kernel leaves unfinished is `Made`, and can go on `since` then.
        """
        (game,) = games
        (tile, wanted), job = merges_wanted(game.board, goal), self._job[0]
        since = since or Made.on(game.board, 0, 0)
        made, seed = since.board.times_made(tile), game.seed % SEED_LIMIT
        self._begin(since.board, depth=depth, goal=wanted, tile=tile, made=made, seed=seed)
        job["score"], job["moves"] = since.score, since.moves
        job["merges"][: len(game.variant.tiles)] = game.variant.merges_into(tile)
        if not self._run(stop):
            return []
        board = Board(job["board"][: len(game.board.codes)].tobytes(), game.variant)
        is_met = job["made"] >= wanted or not board.is_over
        return [outcome(board, int(job["score"]), int(job["moves"]), is_met)]

    @property
    def depth(self) -> int:
        """That the last search reached."""
        return int(self._job["depth"][0])

    def _begin(self, board: Board, **fields: float) -> None:
        self._job[0] = 0
        for name, value in {"board": as_array([board]), **fields}.items():
            self._job[name] = value

    def _run(self, stop: Stop) -> bool:
        return self._kernel(*self._arguments, _flag(stop))


def _flag(stop: Stop) -> Array:
    return np.frombuffer(stop.flag, np.uint8)
