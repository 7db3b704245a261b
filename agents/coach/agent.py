"""The `coach` agent."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from functools import cache, partial

import numpy as np

from tui2048.engine.board import Board
from tui2048.engine.errors import InputError
from tui2048.engine.game import Game
from tui2048.engine.rules import Variant

from ..base import Agent, Analysis, Limit, NotCoveredError, Outcome, Player, Stop
from ..delegate import Delegate
from ..models.file import read_info
from ..ntuple.recipe import NTupleRecipe
from ..registry import WITHOUT_MODEL
from ..request import Request, Shelf
from ..search.agent import SearchAgent
from ..tables import lookup
from ..tables.file import TableFile
from .relay import Relay
from .search import ByRoom, LateAgent, SelectiveAgent

#: Games that advance together meet the same blocks of a table.
_SIDE_BY_SIDE = 2500
#: A model that scores less sees danger on every board, and would search each one for seconds.
_WEAK_MEAN = 100_000


class Coach(Agent):
    name = "coach"

    def __init__(self, request: Request, shelf: Shelf) -> None:
        assert request.variant is not None
        self._request, self._shelf, self.limit = request, shelf, request.limit
        self._searcher_for = cache(partial(_searcher, request))
        self._searcher = Delegate(self._searcher_for, request.variant)
        self._credit(None)

    def _credit(self, table: TableFile | None) -> None:
        self.model = self._searcher.model if table is None else None
        self.unit = self._searcher.unit if table is None else table.problem.unit
        self._source = self._searcher.source if table is None else table.path.stem

    @property
    def source(self) -> str:
        return self._source

    def _tables(self, rules: Variant, goal: int | None = None) -> list[TableFile]:
        """Those that answer the question first, and then the further-sighted and more complete."""
        wanted = goal or (rules.goal if rules.goal != rules.usual_goal else None)

        def rank(table: TableFile) -> tuple[float, ...]:
            problem, solution = table.problem, table.solution
            answers = not problem.locked and problem.goal == wanted
            return not answers, -(problem.goal or np.inf), len(problem.locked), -solution.positions

        return sorted(self._shelf.tables(rules), key=rank)

    def prepare(self, variant: Variant) -> None:
        whole = self._whole_game(variant)
        if whole is None:
            self._searcher.prepare(variant)
        self._credit(whole)

    def analyse(self, board: Board, stop: Stop | None = None) -> Analysis:
        try:
            return self.consult(board, stop)
        except NotCoveredError:
            return self.search(board, stop)

    def search(self, board: Board, stop: Stop | None = None) -> Analysis:
        """`analyse` without the tables."""
        analysis = self.second_opinion(board, stop)
        self._credit(None)
        return analysis

    def second_opinion(self, board: Board, stop: Stop | None = None) -> Analysis:
        """`search`, which leaves the credit with the table."""
        return self._searcher.analyse(board, stop)

    def consult(self, board: Board, stop: Stop | None = None, goal: int | None = None) -> Analysis:
        """`analyse` by the tables alone."""
        for table in self._tables(board.variant, goal):
            if lookup.has_better_hope(table, board):
                continue
            if (analysis := self._look_up(table, board)) is not None:
                self._credit(table)
                return self._untied(analysis, stop)
        raise NotCoveredError("No table covers this board.")

    def perfect_chances(self, board: Board, goal: int) -> Analysis | None:
        """Each move's chance of a tile, where the whole game is solved for it."""
        self._shelf.solve_if_small(board.variant, goal)
        table = self._whole_game(board.variant, goal)
        return self._look_up(table, board) if table and table.problem.goal == goal else None

    def glance(self, board: Board) -> float | None:
        if (table := self._whole_game(board.variant)) is None:
            return self._searcher.glance(board)
        if board.is_over:
            return 0.0
        found = self._look_up(table, board)
        return None if found is None else max(move.value for move in found.moves.values())

    def network_for(self, board: Board) -> str | None:
        """The name of the model that its search uses on a board."""
        searcher = self._searcher_for(board.variant)
        if isinstance(searcher, Relay):
            searcher = searcher.serving(board)
        if isinstance(searcher, SelectiveAgent) and searcher.model is None:
            searcher.load(board.variant)
        return searcher.model

    def _look_up(self, table: TableFile, board: Board) -> Analysis | None:
        try:
            return lookup.analyse(table, board)
        except InputError as error:
            self._shelf.discard(table, error)
            return None

    def _untied(self, analysis: Analysis, stop: Stop | None) -> Analysis:
        top = max(move.value for move in analysis.moves.values())
        tied = [
            move for move, each in analysis.moves.items() if each.value >= top * (1 - lookup.TIE)
        ]
        if len(tied) == 1 or analysis.target is None:
            return analysis
        searched = self.second_opinion(analysis.board, stop).moves
        return replace(analysis, best=max(tied, key=lambda move: searched[move].value))

    def _whole_game(self, rules: Variant, goal: int | None = None) -> TableFile | None:
        """A table that covers all play from a fresh start, as far as the goal."""
        for table in self._tables(rules, goal):
            problem = table.problem
            if (
                problem.is_whole_game
                and not table.solution.pruning
                and problem.goal in (None, goal)
            ):
                return table
        return None

    def players(self, variant: Variant, threads: int) -> list[Player]:
        self.prepare(variant)
        if self._whole_game(variant) is not None:
            self.side_by_side = _SIDE_BY_SIDE
            return [self._play_by_table] * threads
        searcher, tables = self._searcher_for(variant), self._tables(variant)
        self.side_by_side = 1
        if isinstance(searcher, SelectiveAgent | Relay) and searcher.plays_in_kernel:
            from ..tables.held import can_hold, hold

            # A damaged table is left to `consult`, which sets it aside.
            with suppress(InputError):
                if all(map(can_hold, tables)):
                    return [*searcher.players_holding(variant, threads, hold(tables))]
        if not tables and self.limit != Limit():
            players = searcher.players(variant, threads)
            self.side_by_side = searcher.side_by_side
            return players
        if self.limit.think_ms is not None:
            return [self._play]
        return [Coach(replace(self._request, threads=1), self._shelf)._play for _ in range(threads)]

    def quick_player(self, variant: Variant) -> tuple[Player, int]:
        if self._whole_game(variant) is not None:
            return self._play_by_table, 256
        return self._searcher.quick_player(variant)

    def _play_by_table(self, games: Sequence[Game], stop: Stop, goal: int) -> list[Outcome]:
        from ..guided import play_together
        from ..tables.batch import best_moves

        rules = games[0].variant
        table = self._whole_game(rules, goal)

        def ask(codes: bytes) -> int:
            return int(self.analyse(Board(codes, rules), stop).best or 0)

        return play_together(partial(best_moves, table, ask), games, stop, goal)

    def __str__(self) -> str:
        return self.name if self.source == self.name else f"{self.name} · {self.source}"


def _searcher(request: Request, rules: Variant) -> Agent:
    """The best agent that needs no table."""
    try:
        info = read_info(request.model_for(rules))
        recipe, is_weak = info.recipe, any(last.mean < _WEAK_MEAN for last in info.history[-1:])
    except NotCoveredError:
        recipe, is_weak = None, False
    plain = replace(request, name=WITHOUT_MODEL if recipe is None else recipe.agent).build()
    if not isinstance(plain, SearchAgent):
        return plain
    is_unlimited = request.limit == Limit()
    knows_danger = isinstance(recipe, NTupleRecipe) and recipe.build_network().ceiling
    if recipe is not None and knows_danger and not (is_weak and is_unlimited):
        early = SelectiveAgent(plain, request.threads)
        if (path := request.late_model_for(rules)) is None:
            return early
        late = replace(request, name=recipe.agent, model_for=lambda _: path).build()
        assert isinstance(late, SearchAgent)
        return Relay(early, LateAgent(late, request.threads))
    return ByRoom(plain, request.threads) if is_unlimited else plain


def build(request: Request) -> Agent:
    assert request.shelf is not None
    return Coach(request, request.shelf())
