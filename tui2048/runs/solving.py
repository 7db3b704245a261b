"""Solving into the data directory. The solver is imported only when there is work for it."""

from __future__ import annotations

import shutil
import sys
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager, suppress
from dataclasses import asdict, replace
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import TYPE_CHECKING

from tui2048.agents.base import Stop
from tui2048.agents.machine.cores import MAX_THREADS, usable_cores
from tui2048.agents.tables import formations
from tui2048.agents.tables.problem import Problem
from tui2048.agents.tables.solution import NoDiskError, Progress, Solution
from tui2048.engine.board import Board
from tui2048.engine.notation import AS_USUAL, Reading
from tui2048.engine.rules.variant import RuleChoice, Variant
from tui2048.engine.support.checks import (
    check_range,
)
from tui2048.engine.support.errors import DamagedError, InputError, describe
from tui2048.storage import locations
from tui2048.storage.guard import log, set_aside
from tui2048.storage.store import TABLES, Claim

if TYPE_CHECKING:
    from tui2048.agents.tables.file import TableFile

#: A table with fewer after-states than about this is not kept, since solving again is quick.
WORTH_KEEPING = 100_000
#: A whole game of up to `AT_ONCE` positions is solved on first use. Up to `ON_OFFER`, the app
#: offers to solve it.
AT_ONCE, ON_OFFER = 10_000_000, 500_000_000
#: The goal that is offered first is the highest with no more positions than about this.
QUICK = 50_000_000
#: From about this many positions on, a solve takes a minute or more, or a gigabyte.
LONG = 150_000_000


def pose(
    board: Board | str | None,
    asked: RuleChoice,
    locked: Iterable[int] = (),
    reading: Reading = AS_USUAL,
    formation: str | None = None,
) -> Problem:
    """The problem that a board, a formation or a size poses.

    With no goal, it is solved for the score.
    """
    rules, locks = replace(asked, goal=None), tuple(locked)
    if formation is not None:
        if board is not None or locks:
            raise InputError("A formation has its own board. Give one or the other.")
        named = formations.named(formation)
        problem = named.problem(asked.goal, rules.to_play())
        if asked.goal is None:
            raise InputError(_needs_a_goal(named, problem))
        return problem
    if board is None:
        if asked.fixed_size is None:
            raise InputError(
                "Give a board to solve, a --formation, or the size of a whole game: --size 3x3."
            )
        return Problem.of(Board(variant=rules.to_play()), (), asked.goal)
    if isinstance(board, str):
        board, written = Board.parse_locked(
            board, rules.over().name, size=asked.fixed_size, **asdict(reading)
        )
        locks += written
    board_rules = rules.over(board.variant)
    if board_rules.board_key != board.variant.board_key:
        raise InputError(f"The board is of variant {board.variant}, not {board_rules}.")
    if not all(cell in range(board_rules.size.cells) for cell in locks):
        raise InputError(f"A locked cell is a number from 0 to {board_rules.size.cells - 1}.")
    if not any(code for cell, code in enumerate(board.codes) if cell not in locks):
        raise InputError("The board has no tile to move. Add one, or solve a whole game by --size.")
    return Problem.of(Board(board.codes, board_rules), tuple(set(locks)), asked.goal)


def _needs_a_goal(formation: formations.Formation, for_points: Problem) -> str:
    from tui2048.agents.tables.room import Room, size_of

    largest = Room.at(locations.solves()).largest_goal(for_points, formation.goals) or 0
    fitting = [str(goal) for goal in formation.goals if goal <= largest]
    goals = f"Those that fit here are {', '.join(fitting)}." if fitting else "None fits here."
    return (
        f"Give {formation.name} a --goal. {goals} Solved for points, it would have "
        f'{size_of(for_points)}; for that, give its board, "{formation.start}".'
    )


def forecast(problem: Problem, is_afresh: bool) -> str | None:
    """A sentence on the size of a solve that will be long, or None. One that can't fit is refused.

    Unless `is_afresh`, it is also None if a table already has the answer.
    """
    from tui2048.agents.tables.room import Room, size_of

    if problem.likely_positions < LONG or (not is_afresh and looked_up(problem) is not None):
        return None
    Room.at(locations.solves()).require(problem)
    return f"This solve has {size_of(problem)}. It will take minutes or more."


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
    """Solve a problem, or look it up, and keep its table.

    None if it is stopped; it can then be resumed.
    """
    from tui2048.agents.tables.lookup import turned_to_fit
    from tui2048.agents.tables.room import Room

    def solve_in(folder: Path | None, table: Path | None = None) -> Solution | None:
        from tui2048.agents.tables import solver

        cores = threads or usable_cores()
        return solver.solve(problem, folder, table, cores, stop, on_progress, entries)

    check_range("The threads", threads, 1, MAX_THREADS)
    if name is not None and keep is False:
        raise InputError("A table that is not kept needs no name. Leave out --name or --no-keep.")
    entries = turned_to_fit(problem, boards)
    if boards and not entries:
        raise InputError(f"None of these boards fits {problem.line}.")
    if not (again or boards) and name is None and (known := looked_up(problem)) is not None:
        return known
    is_large = problem.likely_positions >= WORTH_KEEPING
    must_keep = bool(keep or boards) or name is not None
    if keep is None:
        keep = is_large or problem.is_whole_game or must_keep
    # A quick solve needs the disk only for its table.
    is_quick, room = problem.likely_positions <= QUICK, Room.at(locations.solves())
    needs_disk = must_keep or not is_quick
    (room if needs_disk else replace(room, disk=sys.maxsize)).require(problem)
    if keep or is_large:
        try:
            with _claiming(problem, name, again) as claimed:
                folder = locations.solves() / claimed.name
                if needs_disk or room.fits(problem):
                    return solve_in(folder, claimed.path if keep else None)
            cause = "The disk is too full."
        except NoDiskError as error:
            if needs_disk:
                raise
            shutil.rmtree(folder, ignore_errors=True)
            cause = error.cause
        except OSError as error:
            if must_keep:
                raise
            cause = describe(error)
        log.warning("Can't keep the table, so it is solved without: %s", cause)
    if is_quick:
        return solve_in(None)
    with TemporaryDirectory() as elsewhere:
        Room.at(Path(elsewhere)).require(problem)
        return solve_in(Path(elsewhere))


@contextmanager
def _claiming(problem: Problem, name: str | None, again: bool) -> Iterator[Claim]:
    """Claim the file for a problem's table. A table of another problem is never written over."""
    from tui2048.agents.tables.file import TableFile

    with TABLES.claim(name or problem.name, may_exist=name is None or again) as claimed:
        if claimed.path.exists():
            with suppress(DamagedError), TableFile(claimed.path) as old:
                if old.problem != problem:
                    raise InputError(
                        f"The table {claimed.name} is of another problem. Choose another --name, "
                        f"or first run `tui2048 tables remove {claimed.name}`."
                    )
        yield claimed


def unsolved(rules: Variant, most: int, least: int = 0, goal: int | None = None) -> Problem | None:
    """The problem of a whole game, if it has from `least` to `most` positions and is not solved
    yet.
    """
    problem = Problem.of(Board(variant=rules), (), goal)
    if least < problem.likely_positions <= most and problem.name not in TABLES.names():
        return problem
    return None


def open_tables(rules: Variant) -> list[TableFile]:
    """The tables for a variant, size and spawn odds. A damaged one is set aside."""
    from tui2048.agents.tables.file import TableFile
    from tui2048.storage.guard import reporting

    found = []
    for path in TABLES.all():
        with reporting("use a table"):
            try:
                if (table := TableFile(path)).problem.is_under(rules):
                    found.append(table)
            except DamagedError as error:
                set_aside(error)
    return found


def whole_tables(rules: Variant) -> list[TableFile]:
    """Those of the `open_tables` that are not pruned."""
    return [table for table in open_tables(rules) if table.solution.pruning is None]


def looked_up(problem: Problem) -> Solution | None:
    """The answer, if a whole table has it."""
    from tui2048.agents.tables import lookup

    for table in whole_tables(problem.variant):
        solved, solution = table.problem, replace(table.solution, looked_up=True, seconds=0.0)
        if (solved.goal, len(solved.locked)) != (problem.goal, len(problem.locked)):
            continue
        try:
            if solved == problem:
                return solution
            if not problem.is_whole_game and (found := lookup.analyse(table, problem.start)):
                moves = {
                    move: result.value
                    for move, result in found.moves.items()
                    if not result.unvalued
                }
                return replace(solution, problem=problem, moves=moves, value=max(moves.values()))
        except DamagedError as error:
            set_aside(error)
    return None
