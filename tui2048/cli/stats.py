"""`tui2048 stats`."""

import sys
from collections.abc import Sequence
from typing import Annotated

from typer import Option

from tui2048.display import formats
from tui2048.engine.rules.variant import RuleChoice
from tui2048.engine.support.errors import InputError
from tui2048.storage import deleting, records
from tui2048.storage.records import Entry

from . import options
from .output import ask_before_deleting, print_json, print_table, report

_SHOWN = 5


@options.rule_options
def stats(
    *,
    asked: RuleChoice,
    delete: Annotated[
        str | None, Option("--delete", metavar="GAME", help="Delete a game, by its name.")
    ] = None,
    delete_all: Annotated[
        bool, Option("--delete-all", help=f"Delete {deleting.EVERYTHING}.")
    ] = False,
    yes: options.Yes = False,
    json: options.Json = False,
) -> None:
    """Show your records: what to work on, your level, best games, accuracy and history.

    Games with hints, undo, live coaching or a set-up position are aided, and ranked apart.

    Example: tui2048 stats --variant 2584
    """
    from tui2048.records import pace, progress, trends
    from tui2048.records.standings import OLD_SCALE, Standings

    if delete is not None or delete_all:
        _delete(delete, delete_all, yes, json)
        return
    standings = Standings.load(asked.over(options.usual_rules()))
    if json:
        print_json(standings.to_json())
        return
    if standings.endgames:
        print_table(
            [progress.COLUMNS, *(endgame.row for endgame in standings.endgames)], progress.ALIGN
        )
        print()
    if not standings.history:
        print(f"No game of {standings.variant} has been played yet. `tui2048 play` starts one.")
        return
    if (plan := standings.plan) is not None:
        print(f"Work on this: {plan.text} {standings.trend(plan.theme).sentence}", end="\n\n")
    if standings.unreviewed:
        names = " ".join(game.name for game in standings.unreviewed[:_SHOWN])
        print(f"To bring your plan up to date: tui2048 review {names}", end="\n\n")
    if standings.form is not None:
        print(standings.form, end="\n\n")
    for name, league in standings.leagues.items():
        if league.games:
            summary, count = league.summary, len(league.games)
            print(f"{name.capitalize()}: {count:,} played, {summary.games:,} finished")
            if summary.games:
                rates = formats.tile_rates(league.rates(standings.variant, 4))
                print(f"Mean score {summary.mean:,.0f}   {rates}".rstrip())
            _print_games(league.ranked[:_SHOWN])
            print()
    if accuracies := standings.accuracies[-15:]:
        print(
            "Accuracy, the latest last:",
            *(f"{accuracy:.0f}" for accuracy in accuracies),
            end="\n\n",
        )
    if standings.trends:
        print_table([trends.COLUMNS, *(trend.row for trend in standings.trends)], trends.ALIGN)
        print()
    if rows := standings.pace.rows(standings.history[0].notes.milestones):
        print(f"The last game's way to each tile, and your unaided bests ({pace.BEST_MARK})")
        print_table([tuple(map(str.lower, pace.COLUMNS)), *rows], pace.ALIGN)
        print()
    print("Latest games")
    _print_games(standings.history[: 2 * _SHOWN])
    if standings.has_old_accuracies:
        print(f"An accuracy with {OLD_SCALE}.")


def _delete(name: str | None, everything: bool, is_agreed: bool, json: bool) -> None:
    if name is not None and everything:
        raise InputError("Give --delete or --delete-all, but not both.")
    if name is not None:
        game = records.entry(name)
        ask_before_deleting(f"the game {name}, of {game.score:,} points,", is_agreed)
        deleting.delete_game(game)
        report(json, {"deleted": [name]}, f"Deleted {name}.")
        return
    if not (is_agreed or sys.stdin.isatty()):
        raise InputError("--delete-all asks first, at a terminal. In a script, add --yes.")
    names = [game.name for game in records.entries()]
    ask_before_deleting(deleting.EVERYTHING, is_agreed)
    deleting.delete_all()
    report(json, {"deleted": names}, f"Deleted {deleting.EVERYTHING}.")


def _print_games(games: Sequence[Entry]) -> None:
    from tui2048.records.standings import ALIGN, COLUMNS, row

    rows = [(game.name, *row(game)[1:]) for game in games]
    print_table([("game", *map(str.lower, COLUMNS[1:])), *rows], ALIGN)
