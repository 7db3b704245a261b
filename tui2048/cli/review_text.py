"""A review as `tui2048 review` prints it."""

from __future__ import annotations

from typing import TYPE_CHECKING

from tui2048.display import graphs
from tui2048.display.formats import clock, printable, took
from tui2048.engine.game import Game
from tui2048.engine.support.errors import counted
from tui2048.teaching import wording

if TYPE_CHECKING:
    from tui2048.records.plan import Plan
    from tui2048.teaching.reviews.review import Review
    from tui2048.teaching.reviews.story import Target

#: The columns of a list of reviewed games, and their alignment.
COLUMNS = ("game", "result", "score", "tile", "moves", "accuracy", "cost most")
ALIGN = "<<>>>><"
_WORST_SHOWN, _MOVES_LISTED = 5, 8
_GRAPH_COLUMNS, _GRAPH_ROWS = 70, 5


def print_review(result: Review, game: Game, name: str) -> None:
    """A game's result, graphs, episodes and plan."""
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
    print_plan(result.plan)


def print_plan(plan: Plan | None) -> None:
    """The one thing to work on, and where to practise it."""
    if plan is None:
        return
    print(f"\nWork on this: {plan.text}")
    if plan.moves:
        moves = wording.listed([f"{number:,}" for number in plan.moves], _MOVES_LISTED)
        print(f"See {'move' if len(plan.moves) == 1 else 'moves'} {moves}.")
    print(f"For its drill, choose {plan.theme.title} under Learn in the app.")


def summary_row(result: Review, game: Game, name: str) -> tuple[str, ...]:
    """A game's row under `COLUMNS`."""
    figures = f"{game.score:,}", str(game.board.top_tile), f"{game.move_count:,}"
    weakness = result.plan.theme.title.lower() if result.plan else "–"
    return name, wording.result(game).lower(), *figures, f"{result.accuracy:.1f}", weakness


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
