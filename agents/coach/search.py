"""The search behind the coach."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import TYPE_CHECKING

from tui2048.engine.board import Board
from tui2048.engine.rules import Variant

from ..base import Analysis, Limit, Outcome, Player, Stop
from ..ntuple.network import Network
from ..ntuple.weights import Tables
from ..search.agent import SearchAgent
from . import ladder
from .stopgap import Stopgap

if TYPE_CHECKING:
    from ..search.searcher import Searcher
    from ..tables.held import Held
    from .searcher import CoachSearcher

#: A `Player` that can also take over a game that is under way.
Leg = Callable[..., list[Outcome]]
#: The depth for a board with up to so many empty cells. With more it is 2.
_DEPTHS = {2: 5, 4: 4, 8: 3}
#: The networks whose kernel this process has ready, for which a stopgap would only be slower.
_compiled: set[Network] = set()


class _Borrowing(SearchAgent):
    """Searches the values of another agent."""

    def __init__(self, plain: SearchAgent, threads: int) -> None:
        super().__init__(plain.limit, threads)
        self._plain, self.name = plain, plain.name

    def load_tables(self, variant: Variant) -> Tables:
        tables = self._plain.load_tables(variant)
        self.model, self.unit = self._plain.model, self._plain.unit
        return tables


class ByRoom(_Borrowing):
    """Where values don't show the danger, a crowded board stands for it."""

    def _deepen(self, searchers: list[Searcher], board: Board, stop: Stop) -> Analysis:
        room, first = len(board.empty_cells), searchers[0]
        depth = next((depth for most, depth in _DEPTHS.items() if room <= most), 2)
        worths = first.worths(board, depth, stop) or first.worths(board, 1, Stop())
        return Analysis.of(board, worths or (), first.depth)


class SelectiveAgent(_Borrowing):
    """For a network of discounted survival: it searches as far as each board needs.

    Unless it is prepared first, it answers its first few boards without a kernel.
    """

    LADDER = ladder.EARLY

    def __init__(self, plain: SearchAgent, threads: int) -> None:
        super().__init__(plain, threads)
        self._stopgaps: dict[Variant, Stopgap] = {}

    def load(self, variant: Variant) -> Stopgap:
        """Load the weights, and so name the model, without compiling."""
        if variant not in self._stopgaps:
            self._stopgaps[variant] = Stopgap(self.load_tables(variant), self.LADDER)
        return self._stopgaps[variant]

    def prepare(self, variant: Variant) -> None:
        super().analyse(Board(variant=variant))

    def _searcher_class(self) -> type[CoachSearcher]:
        from .searcher import CoachSearcher

        return CoachSearcher

    def analyse(self, board: Board, stop: Stop | None = None) -> Analysis:
        """Survival is in no hurry to merge, but a person wants the win while it is there."""
        analysis = self._without_kernel(board, stop) or super().analyse(board, stop)
        wins = [move for move in analysis.wins if analysis.moves[move].value > 0]
        best = max(wins, key=lambda move: analysis.moves[move].value, default=analysis.best)
        return replace(analysis, best=best)

    def _without_kernel(self, board: Board, stop: Stop | None) -> Analysis | None:
        with self._lock:
            if (
                self.limit != Limit()
                or board.variant in self._by_variant
                or (stop and stop.is_set())
            ):
                return None
            network = (stopgap := self.load(board.variant)).tables.network
            if network.values_before or network in _compiled:
                return None
            analysis = stopgap.analyse(board)
        return analysis and replace(analysis, ceiling=network.ceiling)

    def _deepen(self, searchers: list[Searcher], board: Board, stop: Stop) -> Analysis:
        if self.limit != Limit():
            return super()._deepen(searchers, board, stop)
        from .searcher import AS_NEEDED

        first = searchers[0]
        _compiled.add(first.tables.network)
        worths = first.worths(board, AS_NEEDED, stop) or first.worths(board, 1, Stop())
        return Analysis.of(board, worths or (), first.depth)

    @property
    def plays_in_kernel(self) -> bool:
        return self.limit == Limit() or self.limit.seconds is None

    def _player(self, variant: Variant, depth: int) -> Player:
        from ..tables.held import NOTHING_HELD

        with self._lock:
            searcher = self._searcher_class()(self._searchers(variant)[0].tables)
        searcher.hold(NOTHING_HELD)
        return partial(searcher.play, depth)

    def players_holding(
        self, variant: Variant, threads: int, held: Held, hands_over: bool = False
    ) -> list[Leg]:
        from .searcher import AS_NEEDED

        searchers = [self._searcher_class()(self.load_tables(variant)) for _ in range(threads)]
        for searcher in searchers:
            searcher.hold(held, hands_over)
        return [partial(searcher.play, self.limit.depth or AS_NEEDED) for searcher in searchers]


class LateAgent(SelectiveAgent):
    """For the network that has the boards on which games are lost."""

    LADDER = ladder.LATE

    def _searcher_class(self) -> type[CoachSearcher]:
        from .searcher import LateSearcher

        return LateSearcher
