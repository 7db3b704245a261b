"""All the tables for some rules, as one list in the order in which they are asked.

Of the tables that are trusted to choose a move, the first that knows one with any hope answers.
`probe` reads the files, a block at a time. `tablebase_kernels.probe` does the same on tables that
are `held` in memory.
"""

from collections.abc import Callable, Iterable
from itertools import combinations
from math import inf

from tui2048.engine.board import Board, Direction
from tui2048.engine.rules.variant import USUAL
from tui2048.engine.support.errors import InputError

from ..base import Analysis
from ..base.analysis import EXACT_TIE
from . import lookup
from .file import TableFile
from .problem import Problem

#: The *block*, a 2×3 corner, in each symmetry; and the least goal for which its table is trusted.
_BLOCKS = [{cells[at] for at in (0, 1, 2, 4, 5, 6)} for cells in USUAL.size.symmetries]
_LEAST_BLOCK_GOAL = 128


class Tablebase:
    """The tables for some rules, in the order in which they are asked. It is safe among threads."""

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
            # A small game's tables for other goals are left out. Whether they exist depends on
            # earlier questions, and no answer may.
            self.tables = [
                table
                for table in self.tables
                if not table.problem.is_whole_game or table.problem.goal in (None, goal)
            ]
        #: The tables that choose a move, in place of a search.
        self.trusted = [table for table in self.tables if _is_trusted(table.problem, goal)]

    def whole_game(self, goal: int | None) -> TableFile | None:
        """The table of a whole game: for a goal, or with None for points."""
        for table in self.tables:
            is_whole = table.problem.is_whole_game and not table.solution.pruning
            if is_whole and table.problem.goal == goal:
                return table
        return None

    def probe(self, board: Board) -> Analysis | None:
        """The first trusted table's answer, or None if none has one."""
        for table in self.trusted:
            if not _has_better_hope(table, board) and (found := self.ask(table, board)):
                return found
        return None

    def solved_for(self, board: Board, goal: int) -> Analysis | None:
        """The answer of any table for a goal, whether or not it is trusted to choose the move."""
        answers = (self.ask(table, board) for table in self.tables if table.problem.goal == goal)
        return next(filter(None, answers), None)

    def ask(self, table: TableFile | None, board: Board) -> Analysis | None:
        """One table's answer, if it has one.

        A table that can't be read is dropped from the tablebase.
        """
        try:
            return None if table is None else lookup.analyse(table, board)
        except InputError as error:
            self.tables = [other for other in self.tables if other is not table]
            self.trusted = [other for other in self.trusted if other is not table]
            self._on_unreadable(error)
            return None


def tied_moves(analysis: Analysis) -> list[Direction]:
    """The moves that a table finds as good as its best. A network then chooses among them."""
    highest = max(move.value for move in analysis.moves.values())
    return [
        move for move, result in analysis.moves.items() if result.value >= highest * (1 - EXACT_TIE)
    ]


def is_long_shot(table: TableFile) -> bool:
    """Whether perfect play with a table's locks in place fails more often than it wins."""
    return bool(table.problem.locked and table.problem.goal and table.solution.value < 0.5)


def _is_trusted(problem: Problem, goal: int | None) -> bool:
    """Whether playing by a table is known to be no worse than a search.

    A table sees nothing past its goal, and counts a game as lost once a locked tile must move. So
    one with a small goal, or with locks, can play worse. Only the block's are measured not to.
    """
    if not problem.locked:
        return problem.goal is None or problem.goal >= (goal or problem.variant.goal)
    is_usual = problem.variant.board_key == USUAL.board_key
    locks_block = is_usual and any(block <= set(problem.locked) for block in _BLOCKS)
    return locks_block and (problem.goal or 0) >= _LEAST_BLOCK_GOAL


def _has_better_hope(table: TableFile, board: Board) -> bool:
    """Whether to ignore a table that gives a low chance, because two of its locked tiles could be
    merged.
    """
    if not is_long_shot(table):
        return False
    large = [code for code in board.codes if code > table.problem.top_code]
    return any(board.variant.merge(*pair) for pair in combinations(large, 2))


def _rank(table: TableFile, goal: int | None) -> tuple[float, ...]:
    """A table's place in the order: first those for the player's own goal, then those that see
    further and are more complete.
    """
    problem = table.problem
    is_for_goal = not problem.locked and problem.goal == goal
    return not is_for_goal, -(problem.goal or inf), len(problem.locked), -table.solution.positions
