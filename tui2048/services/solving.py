"""Solving into the data directory. The solver is imported only when there is work for it."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from contextlib import ExitStack
from dataclasses import asdict, replace
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import TYPE_CHECKING

from tui2048.agents.base import Stop
from tui2048.agents.machine.cores import MAX_THREADS, usable_cores
from tui2048.agents.tables.problem import Problem
from tui2048.agents.tables.solution import Progress, Solution
from tui2048.engine.board import Board
from tui2048.engine.checks import check_range
from tui2048.engine.errors import DamagedError, InputError
from tui2048.engine.notation import AS_USUAL, Reading
from tui2048.engine.rules import RuleChoice, SizeLike, Variant
from tui2048.storage import locations, tables
from tui2048.storage.guard import set_aside

if TYPE_CHECKING:
    from tui2048.agents.tables.file import TableFile

#: A position with fewer after-states than about this is solved again sooner than it is missed.
WORTH_KEEPING = 100_000
#: A whole game of about this many positions is solved on first use; up to the second, on offer.
AT_ONCE, ON_OFFER = 10_000_000, 500_000_000


def solve(
    board: Board | str | None = None,
    *,
    goal: int | None = None,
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
    The table also covers those of the `boards` that fit its locks.
    """
    problem = pose(board, RuleChoice(variant, size, large_spawn, goal), locked)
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


def pose(
    board: Board | str | None,
    asked: RuleChoice,
    locked: Iterable[int] = (),
    reading: Reading = AS_USUAL,
) -> Problem:
    """The goal that is asked for is the problem's. With none, it is solved for the score."""
    rules, locks = replace(asked, goal=None), tuple(locked)
    if board is None:
        if asked.fixed_size is None:
            raise InputError("Give a board to solve, or the size of a whole game: --size 3x3.")
        return Problem.of(Board(variant=rules.to_play()), (), asked.goal)
    if isinstance(board, str):
        board, written = Board.parse_locked(
            board, rules.over().name, size=asked.fixed_size, **asdict(reading)
        )
        locks += written
    own = rules.over(board.variant)
    if own.board_key != board.variant.board_key:
        raise InputError(f"The board is of variant {board.variant}, not {own}.")
    if not all(cell in range(own.size.cells) for cell in locks):
        raise InputError(f"A locked cell is a number from 0 to {own.size.cells - 1}.")
    if not any(code for cell, code in enumerate(board.codes) if cell not in locks):
        raise InputError("The board has no tile to move. Add one, or solve a whole game by --size.")
    return Problem.of(Board(board.codes, own), tuple(set(locks)), asked.goal)


def run(
    problem: Problem,
    stop: Stop,
    on_progress: Callable[[Progress], None] = lambda _: None,
    *,
    threads: int | None = None,
    keep: bool | None = None,
    name: str | None = None,
    again: bool = False,
    boards: Sequence[Board] = (),
) -> Solution | None:
    """`solve`, for a problem that is posed. None if it is stopped; it can then be resumed."""
    from tui2048.agents.tables.lookup import turned_to_fit
    from tui2048.agents.tables.room import Room

    check_range("The threads", threads, 1, MAX_THREADS)
    if name is not None and keep is False:
        raise InputError("A table that is not kept needs no name. Leave out --name or --no-keep.")
    entries = turned_to_fit(problem, boards)
    if boards and not entries:
        raise InputError(f"None of these boards fits {problem.line}.")
    if not (again or boards) and name is None and (known := looked_up(problem)) is not None:
        return known
    is_large = problem.likely_positions >= WORTH_KEEPING
    if keep is None:
        keep = is_large or problem.is_whole_game or name is not None or bool(boards)
    with ExitStack() as stack:
        if keep or is_large:
            Room.at(locations.solves()).require(problem)
            claimed = tables.reserve(name or problem.name, is_new=name is not None and not again)
            stack.callback(claimed.lock.release)
            folder = locations.solves() / claimed.name
        else:
            folder = Path(stack.enter_context(TemporaryDirectory()))
            Room.at(folder).require(problem)
        from tui2048.agents.tables import solver

        table = claimed.path if keep else None
        cores = threads or usable_cores()
        return solver.solve(problem, folder, table, cores, stop, on_progress, entries)


def unsolved(rules: Variant, most: int, least: int = 0, goal: int | None = None) -> Problem | None:
    """The whole game, if it has between so many positions and no table of its usual name."""
    problem = Problem.of(Board(variant=rules), (), goal)
    if least < problem.likely_positions <= most and problem.name not in tables.names():
        return problem
    return None


def open_tables(rules: Variant) -> list[TableFile]:
    """Those for a variant, size and spawn odds. A damaged one is set aside."""
    from tui2048.agents.tables.file import TableFile
    from tui2048.storage.guard import reporting

    found = []
    for path in tables.all_tables():
        with reporting("use a table"):
            try:
                if (table := TableFile(path)).problem.is_under(rules):
                    found.append(table)
            except DamagedError as error:
                set_aside(error)
    return found


def looked_up(problem: Problem) -> Solution | None:
    """The answer, if a whole table has it."""
    from tui2048.agents.tables import lookup

    for table in open_tables(problem.variant):
        own, solution = table.problem, replace(table.solution, looked_up=True, seconds=0.0)
        if solution.pruning or (own.goal, len(own.locked)) != (problem.goal, len(problem.locked)):
            continue
        try:
            if own == problem:
                return solution
            if not problem.is_whole_game and (found := lookup.analyse(table, problem.start)):
                moves = {
                    move: each.value for move, each in found.moves.items() if not each.unvalued
                }
                return replace(solution, problem=problem, moves=moves, value=max(moves.values()))
        except DamagedError as error:
            set_aside(error)
    return None
