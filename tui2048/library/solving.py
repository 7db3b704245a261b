"""Solving a position or a small game exactly."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence

from tui2048.agents.base.limit import Stop
from tui2048.agents.tables.solution import Progress, Solution
from tui2048.engine.board import Board
from tui2048.engine.notation import as_text
from tui2048.engine.rules.variant import RuleChoice, SizeLike, Variant
from tui2048.engine.support.checks import check_callbacks, check_kind, listed, whole_if_given
from tui2048.runs.solving import forecast, pose, run
from tui2048.storage.guard import log


def solve(
    board: Board | str | None = None,
    *,
    goal: int | None = None,
    formation: str | None = None,
    variant: str | Variant | None = None,
    size: SizeLike | None = None,
    large_spawn: float | None = None,
    locked: Iterable[int] = (),
    threads: int | None = None,
    keep: bool | None = None,
    name: str | None = None,
    again: bool = False,
    boards: Sequence[Board] = (),
    on_progress: Callable[[Progress], None] = lambda _: None,
) -> Solution:
    """The exact value of each move on a board; or with no board, of a whole game of that size.

    With a `goal` it is the chance of making that tile, and without, the points to come. Tiles are
    locked by their cells' numbers, or as `x` in text. A large solve's table is kept for the coach,
    unless `keep` says otherwise, and a table that has the answer gives it, unless asked `again`.
    The table also covers those of the `boards` that fit its locks. A `formation`, such as "L3",
    stands in place of a board.
    """
    check_callbacks(on_progress=on_progress)
    check_kind("The formation", formation, str, "a name")
    check_kind("The table's name", name, str, "text")
    locked = listed("The locked cells", locked, int, "cell numbers")
    boards = listed("The boards", boards, Board, "boards")
    threads = whole_if_given("The threads", threads)
    board = board if board is None or isinstance(board, Board) else as_text(board)
    asked = RuleChoice(variant, size, large_spawn, goal)
    problem = pose(board, asked, locked, formation=formation)
    if size_in_words := forecast(problem, bool(again or boards or name)):
        log.warning("%s", size_in_words)
    solution = run(
        problem,
        Stop(),
        on_progress,
        threads=threads,
        keep=keep,
        name=name,
        again=again,
        boards=boards,
    )
    assert solution is not None
    return solution
