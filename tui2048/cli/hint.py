"""`tui2048 hint`."""

from __future__ import annotations

import sys
from collections.abc import Callable
from contextlib import AbstractContextManager, nullcontext
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, BinaryIO

from typer import Argument, Option

from tui2048.display import formats
from tui2048.engine import notation
from tui2048.engine.board import Board
from tui2048.engine.notation import Reading
from tui2048.engine.rules.variant import RuleChoice
from tui2048.engine.support import text
from tui2048.engine.support.checks import check_range
from tui2048.engine.support.errors import InputError, describe
from tui2048.roster.choice import AgentChoice
from tui2048.roster.resolving import rules_for

from . import options
from .output import compiling_announced, prepare, print_json, say

if TYPE_CHECKING:
    from tui2048.teaching.hints.judge import Judge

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
    details: Annotated[
        bool, Option("--details", help="Also show the values, and who gave them.")
    ] = False,
    json: options.Json = False,
) -> None:
    """Advise on a position: the move to play, the chance after each move, and the reason.

    Example: tui2048 hint "2 2 0 0 / 0 0 0 0 / 0 0 0 0 / 0 0 0 4"
    """
    from tui2048.teaching.hints.hint import Hint
    from tui2048.teaching.hints.judge import Judge

    from .hint_text import print_hint

    check_range("The rollouts", rollouts, 0, 1_000_000)
    if many:
        rules = rules_for(choice, asked)
        with _open_lines(board) as lines:
            judge = Judge(rules, choice, threads)
            prepare(judge.agent, rules)
            if json:
                prepare(judge, rules)
            read = partial(options.parse_board, asked=asked, rules=rules, reading=reading)
            _answer_each(lines, judge, read, json, rollouts or 0)
        return
    rules, position = options.rules_and_board(asked, choice, board or "", reading=reading)
    assert position is not None
    judge = Judge(rules, choice, threads)
    from tui2048.agents.tables import holes

    with compiling_announced(), holes.announced(lambda: say(formats.SOLVING)):
        answer = Hint.ask(judge, position, _ROLLOUTS if rollouts is None else rollouts)
        if json:
            print_json(answer.to_json())
        else:
            print_hint(answer, details or judge.is_chosen)
            if choice.is_plain and not judge.is_coach:
                print("\nThis is the model in use. For the coach's hint, add --agent coach.")


def _open_lines(source: str | None) -> AbstractContextManager[BinaryIO]:
    if source in (None, "-"):
        return nullcontext(sys.stdin.buffer)
    try:
        return Path(str(source)).open("rb")
    except OSError as error:
        raise InputError(f"--many reads a file or standard input. {describe(error)}") from None


def _answer_each(
    lines: BinaryIO, judge: Judge, read: Callable[[str], Board], json: bool, rollouts: int
) -> None:
    """Answer each line of a file.

    Even a blank line gets an answer, so that a calling program never loses its place.
    """
    from tui2048.teaching.hints.hint import Hint

    for number, line in enumerate(text.lines_of(lines, notation.MAX_TEXT_BYTES + 1), 1):
        try:
            if json:
                print_json(Hint.ask(judge, read(line), rollouts).to_json())
            else:
                best = judge.agent.analyse(read(line)).best
                print("none" if best is None else best.label, flush=True)
        except InputError as error:
            print_json({"error": str(error), "line": number})
