"""Small holes in the bundled tables, which are solved on the spot.

The last stage ends with the making of a 256, while seven or more large tiles stand in a corner.
So few cells are then free that a solve takes about a second.
"""

import logging
import threading
from collections import deque
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from pathlib import Path
from tempfile import TemporaryDirectory

from tui2048.engine.board import Board
from tui2048.engine.rules.variant import USUAL
from tui2048.engine.support.errors import InputError, RunError, describe

from ..base import Analysis, Stop
from . import lookup
from .file import TableFile
from .problem import Problem

GOAL = 256
GOAL_CODE = USUAL.tiles.index(GOAL)
FEWEST_LOCKS = 7
_SIDE = USUAL.columns
#: The tables that were solved last. Each serves the rest of its game, and often other games too.
_latest = deque[TableFile](maxlen=8)
_solving = threading.Lock()
_announce = ContextVar[Callable[[], object]]("announce", default=lambda: None)

log = logging.getLogger("tui2048")


@contextmanager
def announced(announce: Callable[[], object]) -> Iterator[None]:
    """Call `announce` before each solve that this thread has to wait for, in the block."""
    token = _announce.set(announce)
    try:
        yield
    finally:
        _announce.reset(token)


def last_problem(board: Board, goal: int) -> Problem | None:
    """The problem of making a `goal` tile, if that is all that a board lacks for its next top tile.

    The tiles from that one up are locked, and so must be packed into a corner. The board is turned
    to have them in the top left, since the solver is compiled for each layout.
    """
    if board.variant.board_key != USUAL.board_key:
        return None
    least = board.variant.tiles.index(goal)
    large = sorted(code for code in board.codes if code >= least)
    if not large or large != list(range(least, large[-1] + 1)):
        return None
    turned = (bytes(board.codes[cell] for cell in cells) for cells in USUAL.size.symmetries)
    layouts = [
        (tuple(at for at, code in enumerate(codes) if code >= least), codes) for codes in turned
    ]
    if not (packed := [layout for layout in layouts if _is_packed(layout[0])]):
        return None
    locked, codes = min(packed)
    return Problem.of(Board(codes, board.variant), locked, goal)


def analyse(board: Board, stop: Stop | None = None) -> Analysis | None:
    """The exact view of a board, if it is in a small hole and has any hope with its tiles locked.

    A position has the same value in every table that has it, so no answer depends on earlier ones.
    """
    problem = last_problem(board, GOAL)
    if problem is None or len(problem.locked) < FEWEST_LOCKS or board.is_over:
        return None
    with _solving:
        for table in _latest:
            if table.layout == problem.layout and (found := lookup.analyse(table, board)):
                return found
        if (fresh := _solved(problem, stop)) is None:
            return None
        if found := lookup.analyse(fresh, board):
            _latest.append(fresh)
        return found


def _is_packed(cells: tuple[int, ...]) -> bool:
    """Whether tiles on these cells stay where they are in a slide up, and in one to the left."""
    return all(
        (cell < _SIDE or cell - _SIDE in cells) and (cell % _SIDE == 0 or cell - 1 in cells)
        for cell in cells
    )


def _solved(problem: Problem, stop: Stop | None) -> TableFile | None:
    """A table that lasts only as long as it is open. None if the solve is stopped, or fails."""
    from . import solver

    _announce.get()()
    try:
        with TemporaryDirectory(ignore_cleanup_errors=True) as folder:
            path = Path(folder, "on-the-spot.table")
            (work := Path(folder, "work")).mkdir()
            return TableFile(path) if solver.solve(problem, work, path, stop=stop) else None
    except (OSError, InputError, RunError) as error:
        log.warning("Can't solve this endgame, so its hints are not exact: %s", describe(error))
        return None
