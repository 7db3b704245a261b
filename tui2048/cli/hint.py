"""`tui2048 hint`."""

import io
import sys
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, nullcontext
from functools import partial
from pathlib import Path
from typing import Annotated, Any, BinaryIO

from typer import Argument, Option

from tui2048.agents.base import Agent, Analysis
from tui2048.engine import notation, text
from tui2048.engine.board import Board
from tui2048.engine.errors import InputError, describe
from tui2048.engine.rules import RuleChoice
from tui2048.services import formats
from tui2048.services.formats import printable
from tui2048.services.roster import AgentChoice

from . import options
from .output import prepare, print_json, print_table


@options.rule_options
@options.agent_options
def hint(
    *,
    board: Annotated[
        str | None, Argument(metavar="BOARD", help="Text, a file, or '-' for standard input.")
    ] = None,
    asked: RuleChoice,
    choice: AgentChoice,
    threads: options.Threads = None,
    many: Annotated[
        bool, Option("--many", help="Read one board a line, and answer each as it arrives.")
    ] = False,
    json: options.Json = False,
) -> None:
    """Give the best move for a position.

    Example: tui2048 hint "2 2 0 0 / 0 0 0 0 / 0 0 0 0 / 0 0 0 4"
    """
    if many:
        rules = choice.variant(asked)
        with _open_lines(board) as lines:
            adviser = choice.or_coach().build(rules, threads)
            prepare(adviser, rules)
            _answer_each(
                lines, adviser, partial(options.parse_board, asked=asked, rules=rules), json
            )
        return
    rules, position = options.rules_and_board(asked, choice, board or "")
    assert position is not None
    adviser = choice.or_coach().build(rules, threads)
    prepare(adviser, rules)
    analysis = adviser.analyse(position)
    if json:
        print_json(_to_json(analysis, adviser))
    else:
        _print_analysis(analysis, adviser)


def _to_json(analysis: Analysis, agent: Agent) -> dict[str, Any]:
    return {
        **analysis.to_json(),
        "agent": agent.name,
        "model": agent.model,
        "source": agent.source,
        "unit": agent.unit,
    }


def _print_analysis(analysis: Analysis, agent: Agent) -> None:
    print(analysis.board, end="\n\n")
    if analysis.best is None:
        print("No move is legal: the game is over.")
        return
    how = "exact" if analysis.exact else f"depth {analysis.depth}"
    print(printable(f"Best move: {analysis.best.label} ({agent}, {how})\n"))
    rows = [
        (
            direction.label,
            formats.worth(analysis, direction),
            str(move.reward),
            formats.percent(move.risk),
            "" if move.visits is None else f"{move.visits:,}",
        )
        for direction, move in analysis.ranked
    ]
    visits = "visits" if rows[0][-1] else ""
    print_table([("move", agent.unit, "reward", "risk", visits), *rows], "<>>>>")


def _open_lines(source: str | None) -> AbstractContextManager[BinaryIO]:
    if source in (None, "-"):
        return nullcontext(sys.stdin.buffer)
    try:
        return Path(str(source)).open("rb")
    except OSError as error:
        raise InputError(f"--many reads a file or standard input. {describe(error)}") from None


def _answer_each(lines: BinaryIO, agent: Agent, read: Callable[[str], Board], json: bool) -> None:
    """Every line gets one answer, a blank one too, so that a driver never loses its place."""
    for number, line in enumerate(_bounded_lines(lines), 1):
        try:
            analysis = agent.analyse(read(line))
        except InputError as error:
            answer = {"error": str(error), "line": number}
        else:
            answer = _to_json(analysis, agent)
        if json or "error" in answer:
            print_json(answer)
        else:
            print(answer["best"] or "none", flush=True)


def _bounded_lines(file: BinaryIO) -> Iterator[str]:
    """The lines of a file. One that is too long for a board is cut just past the limit."""
    buffered = file if isinstance(file, io.BufferedReader) else io.BufferedReader(file)  # type: ignore[type-var]
    lines = io.TextIOWrapper(buffered, text.encoding_of(buffered.peek(256)), errors="replace")
    most = notation.MAX_TEXT_BYTES + 1
    while line := lines.readline(most):
        yield line
        while line and not line.endswith("\n"):
            line = lines.readline(most)
