"""`tui2048 review`."""

from __future__ import annotations

from typing import TYPE_CHECKING, Annotated

from typer import Argument, Exit

from tui2048.agents.base import Stop
from tui2048.engine.errors import InputError, counted
from tui2048.engine.rules import RuleChoice
from tui2048.services import formats
from tui2048.services.formats import printable
from tui2048.services.roster import AgentChoice

from . import options
from .output import INTERRUPTED, on_interrupt, prepare, print_json, print_table

if TYPE_CHECKING:
    from tui2048.coach.review import Review

_WORST_SHOWN = 10


@options.rule_options
@options.agent_options
def review(
    *,
    game: Annotated[
        str | None,
        Argument(metavar="[GAME]", help="A saved game's file or name. Default: the last played."),
    ] = None,
    asked: RuleChoice,
    choice: AgentChoice,
    json: options.Json = False,
) -> None:
    """Grade the moves of a recorded game.

    The agent options choose the judge. By default it is the coach.
    A game brings its own rules; given some, the last game played by them is taken.

    Example: tui2048 review game.json
    """
    from tui2048.coach.judge import Judge
    from tui2048.coach.review import Review, verdicts
    from tui2048.storage import locations, records
    from tui2048.storage.guard import reporting

    from .progress import counting

    path = records.find(game, asked)
    played = records.load(path)
    if (rules := asked.over(played.variant)) != played.variant:
        raise InputError(f"{path.stem} is a game of {played.variant}, not {rules}.")
    judge = Judge(choice.variant(played.variant), choice)
    prepare(judge, played.variant)
    done, stop = [], Stop()
    with on_interrupt(stop.set) as signals, counting("moves", played.move_count) as show:
        for verdict in verdicts(played, judge, stop):
            done.append(verdict)
            show(len(done))
    if signals:
        raise Exit(INTERRUPTED)
    result = Review(done)
    # The records compare games, so they keep only the usual judge's view.
    if locations.is_ours(path) and choice == AgentChoice():
        with reporting("keep the review"):
            result.remember(path.stem)
    if json:
        agent = judge.agent
        agent.prepare(played.variant)  # so that it names its usual source, and not its latest
        facts = {"agent": agent.name, "model": agent.model, "unit": agent.unit}
        print_json({**played.variant.to_json(), **facts, **result.to_json()})
    else:
        moves = counted(played.move_count, "move")
        print(printable(f"{path.stem}: {played.score:,} points in {moves}"))
        _print_review(result)


def _print_review(result: Review) -> None:
    counts = ", ".join(f"{grade.value} {count:,}" for grade, count in result.counts.items())
    print(f"Accuracy {result.accuracy:.1f} ({counts})")
    if result.is_exact:
        print("The grades are exact: they compare each move with perfect play.")
    worst = sorted(result.mistakes, key=lambda place: -result.verdicts[place].share)[:_WORST_SHOWN]
    rows = [
        (
            f"{place + 1:,}",
            *(verdict.grade.value, verdict.played.label, verdict.best.label),
            formats.percent(verdict.share),
            verdict.analysis.board.line,
        )
        for place in sorted(worst)
        for verdict in [result.verdicts[place]]
    ]
    if rows:
        print()
        print_table([("move", "grade", "played", "best", "lost", "board"), *rows], "><<<><")
