"""`tui2048 stats`."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING

from tui2048.engine.rules import RuleChoice
from tui2048.services import formats

from . import options
from .output import print_json, print_table

if TYPE_CHECKING:
    from tui2048.storage.records import Entry

_SHOWN = 5


@options.rule_options
def stats(*, asked: RuleChoice, json: options.Json = False) -> None:
    """Show your records: level, history, best games, tile rates, accuracy and personal bests.

    Games with hints, undo, live coaching or a set-up position are aided, and ranked apart.

    Example: tui2048 stats --variant 2584
    """
    from tui2048.records import pace, progress
    from tui2048.records.standings import OLD_SCALE, THEME_ALIGN, THEME_COLUMNS, Standings

    standings = Standings.load(asked.over(options.usual_rules()))
    if json:
        print_json(standings.to_json())
        return
    if standings.endgames:
        print_table([progress.COLUMNS, *(each.row for each in standings.endgames)], progress.ALIGN)
        print()
    if not standings.history:
        print(f"No game of {standings.variant} has been played yet. `tui2048 play` starts one.")
        return
    if standings.form is not None:
        print(standings.form, end="\n\n")
    for name, league in standings.leagues.items():
        if league.games:
            summary, count = league.summary, len(league.games)
            print(f"{name.capitalize()}: {count:,} played, {summary.games:,} finished")
            if summary.games:
                rates = formats.tile_rates(summary.top_rates(standings.variant, 4))
                print(f"Mean score {summary.mean:,.0f}   {rates}")
            _print_games(league.ranked[:_SHOWN])
            print()
    if accuracies := standings.accuracies[-15:]:
        print("Accuracy, the latest last:", *(f"{each:.0f}" for each in accuracies), end="\n\n")
    if trends := standings.trends:
        print_table([THEME_COLUMNS, *(trend.row for trend in trends)], THEME_ALIGN)
        print()
    if rows := standings.pace.rows(standings.history[0].notes.milestones):
        print(f"The last game's way to each tile, and your unaided bests ({pace.BEST_MARK})")
        print_table([tuple(map(str.lower, pace.COLUMNS)), *rows], pace.ALIGN)
        print()
    print("Latest games")
    _print_games(standings.history[: 2 * _SHOWN])
    if standings.has_old_accuracies:
        print(f"An accuracy with {OLD_SCALE}.")


def _print_games(games: Sequence[Entry]) -> None:
    from tui2048.records.standings import ALIGN, COLUMNS, row

    rows = [(game.name, *row(game)[1:]) for game in games]
    print_table([("game", *map(str.lower, COLUMNS[1:])), *rows], ALIGN)
