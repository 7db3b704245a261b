"""The `mcts` agent."""

from dataclasses import replace
from time import monotonic

from tui2048.engine.board import Board, Direction
from tui2048.engine.kernels.batch import as_array
from tui2048.engine.kernels.compiler import Array
from tui2048.engine.rules.variant import Variant

from ..base import (
    MAX_SIMULATIONS,
    USUAL_LIMIT,
    Agent,
    Analysis,
    Limit,
    NotCoveredError,
    Player,
    Stop,
)
from ..guides.agent import GuidedAgent, GuideSource, model_guide
from ..guides.guide import Guide, safest_equals
from ..ntuple.guide import NTupleGuide
from ..recipes.style import DEFAULT_SIMULATIONS, SearchStyle
from ..request import Request
from ..search.heuristic import heuristic_evaluator
from .random_guide import RandomGuide
from .search import Found, TreeSearch

#: Up to this many simulations a move, the searches of several games run side by side.
_FEW_SIMULATIONS = 2000


class MctsAgent(GuidedAgent):
    """Monte Carlo tree search, for a number of simulations or for a time.

    A depth limits the tree.
    """

    def __init__(self, source: GuideSource, limit: Limit, style: SearchStyle) -> None:
        super().__init__("mcts", source)
        limit = limit.or_else(USUAL_LIMIT)
        if limit.seconds is None and limit.simulations is None:
            limit = replace(limit, simulations=DEFAULT_SIMULATIONS)
        self.limit, self._style = limit, style
        self._simulations = limit.simulations or MAX_SIMULATIONS // 4
        together = limit.seconds is None and self._simulations <= _FEW_SIMULATIONS
        self.side_by_side = 8 if together else 1

    def analyse(self, board: Board, stop: Stop | None = None) -> Analysis:
        found = self._search(board.variant, as_array([board]), stop)
        credit = self.credit(board.variant)
        analysis = Analysis.of(board, found.worths[0].tolist(), int(found.depths[0]), credit)
        moves = {
            direction: replace(move, visits=int(found.visits[0, direction]))
            for direction, move in analysis.moves.items()
        }
        return replace(analysis, moves=moves, best=Direction(found.best[0]) if moves else None)

    def choose(self, variant: Variant, stop: Stop, boards: Array) -> Array:
        return self._search(variant, boards, stop).best

    def players(self, variant: Variant, threads: int) -> list[Player]:
        """The players for whole games.

        A search against the clock gets only one, since threads would take each other's time.
        """
        if self.limit.seconds is not None:
            return Agent.players(self, variant, threads)
        return super().players(variant, threads)

    def _search(self, variant: Variant, boards: Array, stop: Stop | None) -> Found:
        guide = self.guide(variant)
        search = TreeSearch(guide, self._style.settled(has_model=guide.has_values))
        deadline = monotonic() + (self.limit.seconds or float("inf"))
        simulations = self._simulations if boards.any() else 1
        found = search.run(boards, simulations, self.limit.depth, deadline, stop)
        return found._replace(best=safest_equals(variant, boards, found.worths, found.best))


def build(request: Request) -> Agent:
    """The `mcts` agent. With no guide named and no model for the rules, the hand-made evaluation
    guides it.
    """

    def source(variant: Variant) -> tuple[Guide, str | None]:
        if request.guide == "random":
            return RandomGuide(variant), None
        if request.guide != "heuristic":
            try:
                return model_guide(request, variant)
            except NotCoveredError:
                if request.guide is not None:
                    raise
        return NTupleGuide(heuristic_evaluator(variant)), None

    return MctsAgent(source, request.limit, request.style)
