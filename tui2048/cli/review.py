"""`tui2048 review`."""

from __future__ import annotations

from dataclasses import replace
from itertools import groupby
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from typer import Exit, Option

from tui2048.agents.base import Stop
from tui2048.engine.errors import InputError, counted
from tui2048.engine.game import Game
from tui2048.engine.replay import export
from tui2048.engine.rules import RuleChoice
from tui2048.services import graphs
from tui2048.services.choice import AgentChoice
from tui2048.services.formats import clock, printable, took
from tui2048.services.roster import rules_for

from . import games, options
from .output import INTERRUPTED, on_interrupt, prepare, print_csv, print_json

if TYPE_CHECKING:
    from tui2048.teaching.review import Review

_WORST_SHOWN = 10
_GRADE_COLUMNS = ("grade", "best", "advice", "chance", "your_chance", "theme", "reason")
_GRAPH_COLUMNS, _GRAPH_ROWS = 70, 5


@options.rule_options
@options.agent_options
def review(
    *,
    game: games.GameName = None,
    number: games.Number = None,
    asked: RuleChoice,
    choice: AgentChoice,
    keep: Annotated[
        bool, Option("--keep", help="Add a replay to your records, and its key moves to practice.")
    ] = False,
    csv: options.Csv = False,
    json: options.Json = False,
) -> None:
    """Grade the moves of a recorded game.

    The agent options choose the judge. By default it is the coach, at your level.
    A game brings its own rules; given some, the last game played by them is taken.
    --csv prints a row for each move, with its grade.

    Example: tui2048 review game.json
    """
    from tui2048.storage import locations, records
    from tui2048.storage.guard import reporting
    from tui2048.teaching.judge import Judge
    from tui2048.teaching.kept import KeptVerdicts
    from tui2048.teaching.review import Review

    from .progress import counting

    options.one_format(json, csv)
    played, file = games.open_game(game, number, asked)
    path = file or Path("replay")
    if (rules := asked.over(played.variant)) != played.variant:
        raise InputError(f"{path.stem} is a game of {played.variant}, not {rules}.")
    judge = Judge(rules_for(choice, played.variant), choice)
    kept, stop = KeptVerdicts(played, choice), Stop()
    if not kept.is_complete:
        prepare(judge, played.variant)
        with on_interrupt(stop.set), counting("moves", played.move_count) as show:
            for done in kept.grade_on(judge, stop):
                show(done)
    result = Review(kept.verdicts, played if kept.is_complete else None)
    if keep and played.from_elsewhere:
        path = records.keep(played)
    # The records compare games, so they keep only the usual judge's view.
    if (
        kept.is_complete
        and locations.is_ours(path)
        and replace(choice, level=None) == AgentChoice()
    ):
        with reporting("keep the review"):
            result.remember(path.stem)
    if json:
        credit = judge.agent.credit(played.variant)
        facts: dict[str, object] = {
            "agent": credit.agent,
            "model": credit.model,
            "unit": credit.unit,
        }
        facts |= {"complete": kept.is_complete}
        print_json({**played.variant.to_json(), **facts, **result.to_json()})
    elif csv:
        _print_rows(result, played)
    else:
        length = counted(played.move_count, "move")
        length += f" and {clock(played.notes.seconds)}" * (played.notes.seconds >= 1)
        print(printable(f"{path.stem}: {played.score:,} points in {length}"))
        _print_review(result, played)
    if not kept.is_complete:
        raise Exit(INTERRUPTED)


def _print_rows(result: Review, game: Game) -> None:
    """The rows of `tui2048 export`, each with what the review says of its move."""
    pairs = zip(export.rows(game), result.to_json()["moves"], strict=False)
    print_csv([row | {name: graded[name] for name in _GRADE_COLUMNS} for row, graded in pairs])


def _print_review(result: Review, game: Game) -> None:
    from tui2048.teaching import wording

    print(f"{wording.result(game)}, on {game.board.line}")
    if (graded := len(result.verdicts)) < game.move_count:
        print(f"Stopped after {counted(graded, 'move')}. What follows is of those alone.")
        if not graded:
            return
    counts = ", ".join(f"{grade.value} {count:,}" for grade, count in result.counts.items())
    at_level = f" at level {result.level}" * result.is_personal
    print(f"Accuracy {result.accuracy:.1f}{at_level} ({counts})")
    if result.is_exact:
        print("The grades are exact: they compare each move with perfect play.")
    (_print_story if result.is_personal else _print_costliest)(result)
    for theme, count in list(result.themes.items())[:1]:
        if count > 1:
            print(f"\nMost often: {theme.title.lower()}, in {count} moves. {theme.advice}")


def _print_story(result: Review) -> None:
    """The graph of the person's chance, and then the episodes in the order of the game."""
    done, story = 0, result.story
    for target, group in groupby(
        result.verdicts, lambda each: each.outlook and each.outlook.target
    ):
        own = list(group)
        if (outlook := own[0].outlook) is not None:
            moves = f"moves {done + 1:,} to {done + len(own):,}"
            outgrown = f", as a level {outlook.level} player" * (outlook.level != result.level)
            print(f"\nYour chance of {target}{outgrown}, in {moves}:")
            print(*_graph([each.stake(each.played) for each in own], done + 1), sep="\n")
        done += len(own)
    if story.opening:
        print(f"\n{story.opening}")
    for episode in sorted([*story.episodes, *story.saves], key=lambda each: each.first):
        print(f"\n{episode.summary}")
        if episode.key_move and not result.grades[episode.key_move - 1].is_sound:
            _print_move(result, episode.key_move - 1, "  ")


def _graph(chances: list[float], first: int) -> list[str]:
    """A line from 0 to 100%, above an axis of the moves from the first on."""
    columns, last = min(len(chances), _GRAPH_COLUMNS), first + len(chances) - 1
    return graphs.framed(
        chances, columns, _GRAPH_ROWS, 1, "{:.0%}".format, graphs.counting(first, last)
    )


def _print_costliest(result: Review) -> None:
    from tui2048.teaching import wording

    if said := wording.skill_and_luck(result):
        print(said)
    if (turn := result.turning_point) is not None:
        print(f"The game turned at move {turn + 1:,}.")
    for place in sorted({*result.costliest[:_WORST_SHOWN], *(() if turn is None else [turn])}):
        print()
        _print_move(result, place)


def _print_move(result: Review, place: int, indent: str = "") -> None:
    from tui2048.teaching import wording

    verdict = result.verdicts[place]
    time = "" if (seconds := result.seconds[place]) is None else f", after {took(seconds)}"
    print(f"{indent}Move {place + 1:,}{time}: {verdict.analysis.board.line}")
    print(f"  {wording.harm(verdict)}")
    if verdict.reason or verdict.advice.shown:
        print(f"  {wording.why(verdict)}")
