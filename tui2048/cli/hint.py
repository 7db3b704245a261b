"""`tui2048 hint`."""

import io
import sys
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, nullcontext
from functools import partial
from pathlib import Path
from typing import Annotated, BinaryIO

from typer import Argument, Option

from tui2048.agents.base import Agent
from tui2048.engine import notation, text
from tui2048.engine.board import Board
from tui2048.engine.checks import check_range
from tui2048.engine.errors import InputError, describe
from tui2048.engine.notation import Reading
from tui2048.engine.rules import RuleChoice
from tui2048.services import formats
from tui2048.services.choice import AgentChoice
from tui2048.services.formats import printable
from tui2048.services.roster import build_agent, rules_for
from tui2048.teaching import wording
from tui2048.teaching.advice import Advice
from tui2048.teaching.chances import Chances
from tui2048.teaching.reasons import reason

from . import options
from .output import compiling_announced, prepare, print_json, print_table

_ROLLOUTS = 100


@options.reading_options
@options.rule_options
@options.agent_options
def hint(
    *,
    board: Annotated[
        str | None, Argument(metavar="BOARD", help="Text, a file, or '-' for standard input.")
    ] = None,
    asked: RuleChoice,
    reading: Reading,
    choice: AgentChoice,
    threads: options.Threads = None,
    many: Annotated[
        bool, Option("--many", help="Read one board a line, and answer each as it arrives.")
    ] = False,
    rollouts: Annotated[
        int | None,
        Option(
            metavar="N", help="For each move, if chances need them. Default: 100; 0 with --many."
        ),
    ] = None,
    json: options.Json = False,
) -> None:
    """Give the best move for a position.

    Example: tui2048 hint "2 2 0 0 / 0 0 0 0 / 0 0 0 0 / 0 0 0 4"
    """
    check_range("The rollouts", rollouts, 0, 1_000_000)
    if many:
        rules = rules_for(choice, asked)
        with _open_lines(board) as lines:
            adviser = build_agent(choice.or_coach(), rules, threads)
            prepare(adviser, rules)
            read = partial(options.parse_board, asked=asked, rules=rules, reading=reading)
            _answer_each(lines, adviser, read, json, rollouts or 0)
        return
    rules, position = options.rules_and_board(asked, choice, board or "", reading=reading)
    assert position is not None
    adviser = build_agent(choice.or_coach(), rules, threads)
    with compiling_announced():
        advice = Advice.of(adviser, position, _ROLLOUTS if rollouts is None else rollouts)
    if json:
        print_json(advice.to_json())
    else:
        _print_advice(advice)


def _print_advice(advice: Advice) -> None:
    analysis, chances = advice.analysis, advice.chances
    print(analysis.board, end="\n\n")
    if analysis.best is None:
        print("No move is legal: the game is over.")
        return
    how = "exact" if analysis.exact else f"depth {analysis.depth}"
    print(printable(f"Best move: {analysis.best.label} ({analysis.credit}, {how})"))
    print(*(f"{line}\n" for line in (wording.tie(analysis), reason(analysis)) if line), sep="")
    rows = [
        (
            direction.label,
            wording.chance(chances, direction) if chances else "",
            formats.percent(move.risk),
            ""
            if chances == Chances.in_table(analysis) is not None
            else formats.worth(analysis, direction),
            str(move.reward),
            "" if move.visits is None else f"{move.visits:,}",
        )
        for direction, move in analysis.ranked
    ]
    names = "move", "chance", "risk", analysis.unit, "reward", "visits"
    columns = [column for column in zip(names, *rows, strict=True) if any(column[1:])]
    print_table(list(zip(*columns, strict=True)), "<" + ">" * (len(columns) - 1))
    if chances is not None:
        print(f"\n{wording.legend(chances, analysis)} Risk is that the next tile ends the game.")


def _open_lines(source: str | None) -> AbstractContextManager[BinaryIO]:
    if source in (None, "-"):
        return nullcontext(sys.stdin.buffer)
    try:
        return Path(str(source)).open("rb")
    except OSError as error:
        raise InputError(f"--many reads a file or standard input. {describe(error)}") from None


def _answer_each(
    lines: BinaryIO, agent: Agent, read: Callable[[str], Board], json: bool, rollouts: int
) -> None:
    """Every line gets one answer, a blank one too, so that a driver never loses its place."""
    for number, line in enumerate(_bounded_lines(lines), 1):
        try:
            if json:
                print_json(Advice.of(agent, read(line), rollouts).to_json())
            else:
                best = agent.analyse(read(line)).best
                print("none" if best is None else best.label, flush=True)
        except InputError as error:
            print_json({"error": str(error), "line": number})


def _bounded_lines(file: BinaryIO) -> Iterator[str]:
    """The lines of a file. One that is too long for a board is cut just past the limit."""
    buffered = file if isinstance(file, io.BufferedReader) else io.BufferedReader(file)  # type: ignore[type-var]
    lines = io.TextIOWrapper(buffered, text.encoding_of(buffered.peek(256)), errors="replace")
    most = notation.MAX_TEXT_BYTES + 1
    while line := lines.readline(most):
        yield line
        while line and not line.endswith("\n"):
            line = lines.readline(most)
