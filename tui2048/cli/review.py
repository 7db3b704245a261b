"""`tui2048 review`."""

from __future__ import annotations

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
from tui2048.teaching import wording

from . import games, options
from .output import INTERRUPTED, compiling_announced, on_interrupt, print_csv, print_json, say

if TYPE_CHECKING:
    from tui2048.teaching.reviews.review import Review
    from tui2048.teaching.reviews.story import Target

_WORST_SHOWN = 5
_GRADE_COLUMNS = ("grade", "best", "advice", "chance", "your_chance", "theme", "reason", "cost")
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
    mine: Annotated[
        bool,
        Option(
            "--mine", help="Keep a replay that you played unaided, and count it towards your level."
        ),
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
    from tui2048.agents.machine import mapped
    from tui2048.records import form
    from tui2048.storage import locations, records
    from tui2048.teaching.reviews.grading import Grading

    from .progress import counting

    options.one_format(json, csv)
    played, file = games.open_game(game, number, asked)
    if (rules := asked.over(played.variant)) != played.variant:
        raise InputError(
            f"{(file or Path('replay')).stem} is a game of {played.variant}, not {rules}."
        )
    if mine:
        earlier, file = form.Form.load(), records.claim(played)
        say(form.Form.load().news_since(earlier) or "This game now counts towards your level.")
    elif keep and played.from_elsewhere:
        file = records.keep(played)
    mapped.serve(locations.bundled_models())  # A review reads too few weights to unpack them all.
    grading, stop = Grading(played, choice, records.name_of(played, file)), Stop()
    with compiling_announced():
        if not grading.is_complete:
            grading.judge.prepare(played.variant)
            with on_interrupt(stop.set), counting("moves", played.move_count) as show:
                for done in grading.run(stop):
                    show(done)
        grading.remember(result := grading.review())
        if json:
            credit = grading.judge.agent.credit(played.variant)
            judged = {"agent": credit.agent, "model": credit.model, "unit": credit.unit}
            fields = {**played.variant.to_json(), **judged, "complete": grading.is_complete}
            print_json(fields | result.to_json())
        elif csv:
            _print_rows(result, played)
        else:
            _print_review(result, played, "replay" if file is None else file.stem)
    if not grading.is_complete:
        raise Exit(INTERRUPTED)


def _print_rows(result: Review, game: Game) -> None:
    """The rows of `tui2048 export`, each with what the review says of its move."""
    pairs = zip(export.rows(game), result.to_json()["moves"], strict=False)
    print_csv([row | {name: graded[name] for name in _GRADE_COLUMNS} for row, graded in pairs])


def _print_review(result: Review, game: Game, name: str) -> None:
    length = counted(game.move_count, "move")
    if game.notes.seconds >= 1:
        length += f" and {clock(game.notes.seconds)}"
    print(printable(f"{name}: {game.score:,} points in {length}"))
    print(f"{wording.result(game)}, on {game.board.line}")
    if (graded := len(result.verdicts)) < game.move_count:
        print(f"Stopped after {counted(graded, 'move')}. What follows is of those alone.")
        if not graded:
            return
    counts = ", ".join(f"{grade.value} {count:,}" for grade, count in result.counts.items())
    at_level = f" at level {result.pupil.level}" if result.pupil and result.is_personal else ""
    print(f"Accuracy {result.accuracy:.1f}{at_level} ({counts})")
    if result.is_exact:
        print("The grades are exact: they compare each move with perfect play.")
    story = result.story
    for target in story.targets:
        _print_graph(target)
    if story.opening:
        print(f"\n{story.opening}")
    for episode in sorted([*story.episodes, *story.saves], key=lambda episode: episode.first):
        print(f"\n{episode.summary}")
        if episode.key_move and not result.grades[episode.key_move - 1].is_sound:
            _print_move(result, episode.key_move - 1, "  ")
    if not story.episodes:
        _print_costliest(result)
    for sentence in filter(None, [*story.missed_wins, story.ending]):
        print(f"\n{sentence}")
    for theme, count in list(result.themes.items())[:1]:
        if count > 1:
            print(f"\nMost often: {theme.title.lower()}, in {count} moves. {theme.advice}")


def _print_graph(target: Target) -> None:
    """The chance of one target as a line from 0 to 100%, above an axis of the moves."""
    chances, axis = target.curve[1:], graphs.counting(target.first, target.last)
    made = f"You made it at move {target.last:,}." if target.made else ""
    print(f"\n{wording.legend(target.chances)}. {made}".rstrip())
    columns = min(len(chances), _GRAPH_COLUMNS)
    print(*graphs.framed(chances, columns, _GRAPH_ROWS, 1, "{:.0%}".format, axis), sep="\n")


def _print_costliest(result: Review) -> None:
    if (turn := result.turning_point) is None:
        return
    if not result.in_chances:
        print(f"The game turned at move {turn + 1:,}.")
    for place in sorted({*result.costliest[:_WORST_SHOWN], turn}):
        print()
        _print_move(result, place)


def _print_move(result: Review, place: int, indent: str = "") -> None:
    verdict = result.verdicts[place]
    time = "" if (seconds := result.seconds[place]) is None else f", after {took(seconds)}"
    print(f"{indent}Move {place + 1:,}{time}: {verdict.board.line}")
    print(f"  {wording.harm(verdict)}")
    if verdict.reason or verdict.advice.chances:
        print(f"  {wording.why(verdict)}")
