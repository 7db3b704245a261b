"""The `coach` agent: exact tables first, and then a search by the network that has the board."""

from __future__ import annotations

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from functools import partial

from tui2048.engine.board import Board
from tui2048.engine.game import Game
from tui2048.engine.rules.variant import Variant
from tui2048.engine.support.errors import InputError

from ..base import (
    NO_GOAL,
    Agent,
    Analysis,
    Chances,
    Credit,
    LoadingAgent,
    NotCoveredError,
    Outcome,
    Player,
    Stop,
    next_goal,
)
from ..guides.agent import play_together
from ..models.file import read_info
from ..registry import WITHOUT_MODEL
from ..request import Request
from ..search.agent import SearchAgent
from ..search.searcher import Job
from ..tables import holes
from ..tables.batch import best_moves
from ..tables.held import can_hold, hold
from ..tables.tablebase import Tablebase, tied_moves
from . import estimate, plan
from .searcher import CoachSearch, CoachSearcher
from .stages import STAGE

#: Games of a solved size are played many at once, since they then read the same blocks of its
#: table.
_SOLVED_GAMES_AT_ONCE, _SOLVED_ROLLOUTS_AT_ONCE = 2500, 256


class Coach(LoadingAgent):
    """The strongest player that we have, for one set of rules."""

    name = "coach"

    def __init__(self, request: Request) -> None:
        self._request, self._rules, self.limit = request, request.rules, request.limit
        #: The search for early boards, and then that for late ones if there is one.
        self._searches = [_search(request)]
        if (late := request.late_model) is not None:
            self._searches.append(_search(replace(request, model_for=lambda _: late), plan.LATE))

    def credit(self, rules: Variant) -> Credit:
        if (table := self._tablebase().whole_game(None)) is not None:
            return Credit(self.name, None, table.problem.unit, table.path.stem)
        return self._searches[0].credit(rules).passed_on_by(self.name)

    def prepare(self, variant: Variant) -> None:
        if not self._plays_by_one_table:
            self._searches[0].prepare(variant)

    def analyse(self, board: Board, stop: Stop | None = None) -> Analysis:
        found = self._tablebase().probe(board)
        if found is None and self._is_late(board):
            found = holes.analyse(board, stop)
        if found is None:
            return self.search(board, stop)
        if found.target is not None and len(tied := tied_moves(found)) > 1:
            found = replace(found, best=self._search_for(board).best_among(board, tied, stop))
        return self._as_own(found)

    def search(self, board: Board, stop: Stop | None = None) -> Analysis:
        """`analyse` without the tables."""
        return self._as_own(self._search_for(board).analyse(board, stop))

    def chances_of(self, analysis: Analysis, stop: Stop | None = None) -> Chances | None:
        """The coach's chances: exact where a table has that very goal, and elsewhere estimated, if
        that is possible.
        """
        board = analysis.board
        if analysis.best is None or (target := next_goal(board)) is None:
            return None
        if analysis.target == target:
            return Chances.in_table(analysis)
        tablebase = self._tablebase(target)
        if (perfect := tablebase.ask(tablebase.whole_game(target), board)) is not None:
            return Chances.in_table(perfect)
        # The estimate is true only of the two bundled networks, playing the usual game together.
        if self._request.late_model is None:
            return None
        return estimate.chances_of(self, analysis, target, stop or Stop())

    def solved_stage(self, board: Board, stop: Stop) -> Analysis | None:
        """A solve of the rest of a board's stage, with its large tiles locked, if there is one."""
        return self._tablebase().solved_for(board, STAGE) or holes.analyse(board, stop)

    def glance(self, board: Board) -> float | None:
        tablebase = self._tablebase()
        if (table := tablebase.whole_game(None)) is None:
            return self._search_for(board).glance(board)
        if found := tablebase.ask(table, board):
            return max(move.value for move in found.moves.values())
        return 0.0 if board.is_over else None

    def look(self, board: Board, depth: int) -> tuple[Board, float]:
        """`SearchAgent.look`, by the network that has the board."""
        search = self._search_for(board)
        assert isinstance(search, SearchAgent)
        return search.look(board, depth)

    @property
    def side_by_side(self) -> int:  # type: ignore[override]
        """How many games a player takes at once."""
        return _SOLVED_GAMES_AT_ONCE if self._plays_by_one_table else 1

    def players(self, variant: Variant, threads: int) -> list[Player]:
        """The quickest kind of player for these rules.

        Every kind makes the same moves as `analyse`.
        """
        if self._plays_by_one_table:
            return [self._play_by_table] * threads
        if self.limit.think_ms:
            return super().players(variant, threads)
        tables = self._tablebase().trusted
        searches = [search for search in self._searches if isinstance(search, CoachSearch)]
        if searches and all(map(can_hold, tables)):
            with suppress(InputError):  # A damaged table is left to `analyse`, which sets it aside.
                held, hands_over = hold(tables), len(searches) > 1
                teams = (
                    [search.game_searcher(variant, held, hands_over) for search in searches]
                    for _ in range(threads)
                )
                return [partial(self._play_in_kernel, team) for team in teams]
        alone = replace(self._request, threads=1)
        return [Coach(alone)._play for _ in range(threads)]

    def quick_player(self, variant: Variant) -> tuple[Player, int]:
        if self._plays_by_one_table:
            return self._play_by_table, _SOLVED_ROLLOUTS_AT_ONCE
        return self._searches[0].quick_player(variant)

    def _tablebase(self, goal: int | None = None) -> Tablebase:
        assert self._request.shelf is not None
        tablebase: Tablebase = self._request.shelf(self._rules, goal)
        return tablebase

    def _search_for(self, board: Board) -> Agent:
        return self._searches[self._is_late(board)]

    def _is_late(self, board: Board) -> bool:
        """Whether there is a late network, and it has this board."""
        return len(self._searches) > 1 and plan.is_late(board)

    def _as_own(self, analysis: Analysis) -> Analysis:
        return replace(analysis, credit=analysis.credit.passed_on_by(self.name))

    @property
    def _plays_by_one_table(self) -> bool:
        """Whether one table of the whole game, solved for points, decides every move."""
        tablebase = self._tablebase()
        return tablebase.trusted[:1] == [tablebase.whole_game(None)]

    def _play_by_table(self, games: Sequence[Game], stop: Stop, goal: int) -> list[Outcome]:
        """A `Player` of a solved game. Given a goal, it plays for that and not for points."""
        tablebase = self._tablebase(None if goal == NO_GOAL else int(goal))
        table = tablebase.whole_game(goal) or tablebase.whole_game(None)
        assert table is not None

        def ask(codes: bytes) -> int:
            return int(self.analyse(Board(codes, self._rules), stop).best or 0)

        return play_together(partial(best_moves, table, ask), games, stop, goal)

    def _play_in_kernel(
        self, team: list[CoachSearcher], games: Sequence[Game], stop: Stop, goal: int
    ) -> list[Outcome]:
        """A `Player` whose searchers, one for each network, pass the game between them."""
        (game,) = games
        job = Job.to_play(game, self.limit.depth or plan.AS_NEEDED, goal)
        while team[self._is_late(job.board)].run(job, stop):
            if (end := job.outcome) is not None:
                return [end]
        return []


def _search(request: Request, effort: plan.Effort | None = None) -> Agent:
    """The best agent that the request's model allows, or that needs no model if there is none."""
    try:
        model = read_info(request.model_for(request.rules))
    except NotCoveredError:
        model = None
    plain = replace(request, name=WITHOUT_MODEL if model is None else model.recipe.agent).build()
    if not isinstance(plain, SearchAgent):
        return plain
    return CoachSearch(plain, effort or plan.effort_for(model), request.limit, request.threads)
