"""`tui2048 solve`."""

from pathlib import Path
from typing import Annotated

from typer import Argument, Exit, Option

from tui2048.agents.base import Stop
from tui2048.agents.tables.solution import Solution
from tui2048.engine.notation import Reading
from tui2048.engine.rules.variant import RuleChoice
from tui2048.engine.support.errors import counted
from tui2048.runs import solving

from . import options
from .output import (
    INTERRUPTED,
    ask_first,
    compiling_announced,
    on_interrupt,
    print_json,
    print_table,
    say,
)


@options.reading_options
@options.rule_options
def solve(
    *,
    board: Annotated[
        str | None,
        Argument(metavar="[BOARD]", help="Text, a file or '-', with x for a locked tile."),
    ] = None,
    asked: RuleChoice,
    reading: Reading,
    formation: Annotated[
        str | None,
        Option(metavar="NAME", help="In place of a board: L3, 442, or see `tables formations`."),
    ] = None,
    threads: options.Threads = None,
    keep: Annotated[
        bool | None, Option(help="Keep the table for the coach. Default: unless it is tiny.")
    ] = None,
    name: Annotated[str | None, Option(metavar="NAME", help="Name the table.")] = None,
    again: Annotated[bool, Option("--again", help="Solve even if a table has the answer.")] = False,
    yes: options.Yes = False,
    json: options.Json = False,
    boards: Annotated[
        Path | None, Option(metavar="FILE", help="Let the table cover these boards too.")
    ] = None,
) -> None:
    """Find the exact value of each move, or of a whole small game.

    With --goal the value is the chance of making that tile, and without, the points to come.
    A move that shifts a locked tile is not allowed. After Ctrl-C the same command goes on.

    Example: tui2048 solve "x x x 2 / x x x 4 / 2 2 0 0 / 0 0 0 0" --goal 64
    """
    from .progress import solving_display

    text = None if board is None else options.board_text(board)
    problem = solving.pose(text, asked, (), reading, formation)
    rules, stop = problem.variant, Stop()
    also = [] if boards is None else options.read_boards(boards, RuleChoice(rules), rules, reading)
    if size := solving.forecast(problem, bool(again or also or name)):
        say(size)
        ask_first("Go on?", yes)
    with (
        on_interrupt(stop.set),
        solving_display() as show,
        compiling_announced(),
    ):
        found = solving.run(
            problem, stop, show, threads=threads, keep=keep, name=name, again=again, boards=also
        )
    if found is None:
        say("Stopped. The same command goes on from here.")
        raise Exit(INTERRUPTED)
    if json:
        print_json({**found.to_json(), "looked_up": found.looked_up})
        return
    print_solution(found)
    count = counted(found.positions, "position")
    if found.looked_up:
        print(f"\nFrom the table {found.name}, of {count}.")
    else:
        kept = f" Kept as {found.name} ({found.bytes / 1e6:,.1f} MB)." if found.name else ""
        print(f"\n{count} in {found.seconds:.1f} s.{kept}")


def print_solution(found: Solution) -> None:
    problem = found.problem
    if problem.is_whole_game:
        what = "scores a mean of" if problem.goal is None else f"makes {problem.goal} in"
        print(f"Perfect play of {problem.variant} {what} {exactly(found, found.value)}.")
        return
    print(problem.grid, end="\n\n")
    if found.best is None:
        print("No move is allowed." if problem.locked else "No move is legal: the game is over.")
        return
    print(f"Best move: {found.best.label}\n")
    ranked = sorted(found.moves, key=lambda move: -found.moves[move])
    rows = [(move.label, exactly(found, found.moves[move])) for move in ranked]
    print_table([("move", problem.unit), *rows], "<>")


def exactly(found: Solution, value: float) -> str:
    return f"{value:,.6f}" if found.problem.goal is None else f"{value:.6%}"
