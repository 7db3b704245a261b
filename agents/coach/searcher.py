"""The coach's search with one network."""

from collections.abc import Collection
from math import inf
from typing import Any

import numpy as np

from tui2048.engine.board import Board, Direction
from tui2048.engine.kernels.compiler import Array
from tui2048.engine.rules.variant import Variant

from ..base import Credit, Limit, Stop
from ..ntuple.weights import Evaluator
from ..search.agent import SearchAgent
from ..search.searcher import Job, Searcher
from ..tables import holes
from ..tables.held import NOTHING_HELD, Held
from ..tables.tablebase import tied_moves
from . import kernels
from .plan import AS_NEEDED, EXACT_DEPTH, Effort, tidy_board
from .stages import STAGES


class CoachSearcher(Searcher):
    """One thread's handle on the coach's kernel."""

    #: It has two transposition tables, since a narrowed search gives other values than a full one.
    TRANSPOSITION_WORDS = 2 * Searcher.TRANSPOSITION_WORDS

    def __init__(
        self,
        evaluator: Evaluator,
        transpositions: Array | None,
        effort: Effort,
        held: Held = NOTHING_HELD,
        hands_over: bool = False,
    ) -> None:
        """`held` are tables in memory.

        In a whole game, they choose the move wherever they know the board.
        """
        self._effort, self._held, self._plan = effort, held, np.zeros(1, kernels.PLAN)
        plan, rules = self._plan[0], evaluator.network.variant
        plan["first_depths"] = effort.first_depths[-1]
        plan["first_depths"][: len(effort.first_depths)] = effort.first_depths
        plan["ladder"][: len(effort.ladder)] = np.reshape(effort.ladder, (-1, 2))
        plan["rungs"], plan["hands_over"] = len(effort.ladder), hands_over
        plan["fills_holes"] = hands_over and effort.fills_holes
        plan["safe"], plan["skims"] = round(evaluator.network.ceiling or 0), effort.skims
        if effort.by_stage:
            plan["by_stage"], plan["tidy_boards"] = True, list(map(tidy_board, range(STAGES)))
        plan["winning"] = rules.tiles.index(rules.goal)
        super().__init__(evaluator, transpositions)

    def run(self, job: Job, stop: Stop) -> bool:
        plan = self._plan[0]
        plan["solved_moves"] = 0
        while (is_done := super().run(job, stop)) and plan["solved_moves"] == kernels.WAITING:
            solved = holes.analyse(job.board, stop)
            moves = Direction if solved is None else tied_moves(solved)
            plan["solved_moves"] = sum(1 << move for move in moves)
        return is_done

    def _kernel(self) -> Any:
        return kernels.run

    def _arguments(self, job: Job, stop: Stop, transpositions: Array) -> list[Any]:
        is_exact = AS_NEEDED < job.depth <= EXACT_DEPTH
        self._plan["breadth"] = inf if is_exact else self._effort.breadth
        self._plan["caution"] = 0 if is_exact else self._effort.caution
        private = (
            transpositions[: Searcher.TRANSPOSITION_WORDS]
            if is_exact
            else transpositions[Searcher.TRANSPOSITION_WORDS :]
        )
        return [*super()._arguments(job, stop, private), self._plan, *self._held]


class CoachSearch(SearchAgent):
    """The coach's search over another agent's network: as deep as an `Effort` says, or to a limit
    if one is set.
    """

    def __init__(self, plain: SearchAgent, effort: Effort, limit: Limit, threads: int) -> None:
        super().__init__(limit, threads if limit.is_set else 1)
        self._plain, self._effort, self.name, self.limit = plain, effort, plain.name, limit

    def credit(self, rules: Variant) -> Credit:
        return self._plain.credit(rules)

    def load_evaluator(self, variant: Variant) -> Evaluator:
        return self._plain.load_evaluator(variant)

    def game_searcher(self, rules: Variant, held: Held, hands_over: bool) -> CoachSearcher:
        """A searcher for a thread that plays whole games."""
        return CoachSearcher(self.load_evaluator(rules), None, self._effort, held, hands_over)

    def _new_searcher(self, evaluator: Evaluator, transpositions: Array | None = None) -> Searcher:
        return CoachSearcher(evaluator, transpositions, self._effort)

    def _deepen(
        self, searchers: list[Searcher], board: Board, barred: Collection[Direction], stop: Stop
    ) -> Job:
        if self.limit.is_set:
            return super()._deepen(searchers, board, barred, stop)
        first = searchers[0]
        return first.search(board, AS_NEEDED, stop, barred) or first.look(board, barred)
