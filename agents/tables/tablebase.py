"""All the tables for some rules, as one list in the order in which they are asked.

The first table that knows a move with any hope gives the answer. `probe` reads the files, a block
at a time. `tablebase_kernels.probe` does the same on tables that are `held` in memory.
"""

from collections.abc import Callable, Iterable
from itertools import combinations
from math import inf

from tui2048.engine.board import Board, Direction
from tui2048.engine.errors import InputError

from ..base import Analysis
from . import lookup
from .file import TableFile

#: Chances within this share are a tie, for a network to break: it knows what follows the goal.
TIE = 1e-5


class Tablebase:
    """An ordered list of tables. It is safe among threads."""

    def __init__(
        self,
        tables: Iterable[TableFile],
        goal: int | None = None,
        on_unreadable: Callable[[InputError], None] = lambda _: None,
    ) -> None:
        """`goal` is the tile that the player is after, if it is not the score."""
        self._on_unreadable = on_unreadable
        self.tables = sorted(tables, key=lambda table: _rank(table, goal))
        if self.whole_game(None) is not None:
            # A small game's tables for other goals come and go with the questions asked earlier.
            self.tables = [
                table
                for table in self.tables
                if not table.problem.is_whole_game or table.problem.goal in (None, goal)
            ]

    def whole_game(self, goal: int | None) -> TableFile | None:
        """The table of all play from a fresh start: to a goal, or with None for points."""
        for table in self.tables:
            is_whole = table.problem.is_whole_game and not table.solution.pruning
            if is_whole and table.problem.goal == goal:
                return table
        return None

    def probe(self, board: Board) -> Analysis | None:
        """The first table's answer, or None if no table has one."""
        for table in self.tables:
            if not _has_better_hope(table, board) and (found := self.ask(table, board)):
                return found
        return None

    def ask(self, table: TableFile | None, board: Board) -> Analysis | None:
        """One table's answer, if it has one. A table that can't be read leaves the list."""
        try:
            return None if table is None else lookup.analyse(table, board)
        except InputError as error:
            self.tables = [each for each in self.tables if each is not table]
            self._on_unreadable(error)
            return None


def tied_moves(analysis: Analysis) -> list[Direction]:
    """The moves that a table finds as good as its best."""
    highest = max(move.value for move in analysis.moves.values())
    return [move for move, each in analysis.moves.items() if each.value >= highest * (1 - TIE)]


def is_long_shot(table: TableFile) -> bool:
    """Whether keeping a table's locks in place more often fails than not."""
    return bool(table.problem.locked and table.problem.goal and table.solution.value < 0.5)


def _has_better_hope(table: TableFile, board: Board) -> bool:
    """Whether a player should pass over a long shot, to bring two of its locks together."""
    if not is_long_shot(table):
        return False
    large = [code for code in board.codes if code > table.problem.top_code]
    return any(board.variant.merge(*pair) for pair in combinations(large, 2))


def _rank(table: TableFile, goal: int | None) -> tuple[float, ...]:
    """First the tables for the player's own goal, then the further-sighted and more complete."""
    problem = table.problem
    is_for_goal = not problem.locked and problem.goal == goal
    return not is_for_goal, -(problem.goal or inf), len(problem.locked), -table.solution.positions
