"""Finding a real board in a table: in any of its symmetries, and whatever its large tiles are."""

from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import replace
from itertools import pairwise
from typing import NamedTuple

from tui2048.engine.board import Board, Direction
from tui2048.engine.rules.size import Cells

from ..base import Analysis
from .file import TableFile
from .layout import Layout
from .problem import Problem
from .solution import exact_analysis


class Fit(NamedTuple):
    """One way to lay a table over a real board."""

    #: The board as the table has it: turned, and with its large tiles as locks.
    board: Board
    #: For each cell of that board, the cell of the real one.
    cells: Cells


def fits(table: TableFile, board: Board) -> Iterator[Fit]:
    """Each way to lay the table over a board.

    Its locks must fall on tiles too large for any merge that it foresees.
    """
    return _fits(table.problem, table.layout, board)


def turned_to_fit(problem: Problem, boards: Iterable[Board]) -> Counter[Board]:
    """Those boards that fit a problem, as its table has them."""
    turned = Counter[Board]()
    for board, count in Counter(boards).items():
        turned.update({fit.board: count for fit in _fits(problem, problem.layout, board)})
    return turned


def _fits(problem: Problem, layout: Layout, board: Board) -> Iterator[Fit]:
    rules = problem.variant
    least, tried = problem.top_code + rules.merge_gap + 1, set[frozenset[int]]()
    if sum(code >= least for code in board.codes) < len(problem.locked):
        return
    for cells in rules.size.symmetries:
        codes = [board.codes[cell] for cell in cells]
        if any(codes[at] < least for at in problem.locked):
            continue
        if (locks := frozenset(cells[at] for at in problem.locked)) in tried:
            continue
        tried.add(locks)
        if max(codes[at] for at in layout.free) <= min(
            problem.top_code, (1 << layout.bits) - 1
        ) and not _locks_merge(board, locks):
            for at in problem.locked:
                codes[at] = rules.top_code
            yield Fit(Board(bytes(codes), rules), cells)


def _locks_merge(board: Board, locks: frozenset[int]) -> bool:
    columns, rows = board.variant.size.lines[:2]
    pairs = (pair for line in (*columns, *rows) for pair in pairwise(line) if locks >= {*pair})
    return any(board.variant.merge(board.codes[a], board.codes[b]) for a, b in pairs)


def analyse(table: TableFile, board: Board) -> Analysis | None:
    """The table's view of a board, or None if it knows no move with any value there."""
    for fit in fits(table, board):
        worths = _worths(table, board, fit)
        known = [worth for worth in worths.values() if worth is not None]
        if table.solution.pruning is None and len(known) < len(worths):
            continue
        if known and (table.problem.goal is None or max(known) > 0):
            return exact_analysis(board, worths, table.path.stem, table.problem.goal)
    return None


def _worths(table: TableFile, board: Board, fit: Fit) -> dict[Direction, float | None]:
    """The worth of each allowed move on the real board; None if the table lacks it."""
    problem, layout = table.problem, table.layout
    real = replace(problem, locked=tuple(fit.cells[at] for at in problem.locked))
    layer, worths = layout.layer(fit.board.codes), dict[Direction, float | None]()
    for direction, move in real.moves(board).items():
        if move.wins:
            worths[direction] = 1.0
            continue
        value = table.value(layer, layout.key([move.after.codes[cell] for cell in fit.cells]))
        earned = move.reward if problem.goal is None else 0
        worths[direction] = None if value is None else value + earned
    return worths
