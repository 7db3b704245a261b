"""One thread's handle on the coach's kernel."""

from collections.abc import Callable
from typing import Any

import numpy as np

from tui2048.engine.board import Board
from tui2048.engine.kernels.compiler import Array

from ..search.searcher import Searcher
from ..tables.held import Held
from . import kernels
from .ladder import BREADTH, EARLY, FIRST_DEPTH, LATE

#: To this depth every move is followed, so the search is exact.
EXACT_DEPTH = 3
#: Stands for a depth: as much as each board needs.
AS_NEEDED = 0


class CoachSearcher(Searcher):
    #: A narrow search's values are not those of a full one.
    MEMOS = 2
    LADDER = EARLY

    def _specialise(self, stop: Array) -> Callable[..., bool]:
        self._plan = np.zeros(1, kernels.PLAN)
        for depth, (close, calm) in enumerate(self.LADDER, FIRST_DEPTH):
            self._plan["close"][0, depth], self._plan["calm"][0, depth] = close, calm
        self._arguments += (self._plan,)
        arguments: tuple[Any, ...] = (*self._arguments, stop)
        return kernels.judge.specialise(*arguments)

    def hold(self, held: Held, hands_over: bool = False) -> None:
        """Make it a player of whole games, in which tables choose the moves that they know."""
        self._arguments += tuple(held)
        self._plan["hands_over"] = hands_over
        arguments: tuple[Any, ...] = (*self._arguments, np.zeros(1, np.uint8))
        self._kernel = kernels.run.specialise(*arguments)

    def _begin(self, board: Board, **fields: float) -> None:
        super()._begin(board, **fields)
        depth, plan = int(fields["depth"]), self._plan[0]
        plan["first"], plan["last"] = depth or FIRST_DEPTH, depth or FIRST_DEPTH + len(self.LADDER)
        plan["winning"] = board.variant.tiles.index(board.variant.goal)
        plan["breadth"] = np.inf if 0 < depth <= EXACT_DEPTH else BREADTH
        memo = np.split(self._memo, self.MEMOS)[int(plan["breadth"] < np.inf)]
        self._arguments = (*self._arguments[:3], memo, *self._arguments[4:])


class LateSearcher(CoachSearcher):
    LADDER = LATE
