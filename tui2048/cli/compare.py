"""`tui2048 compare`."""

from __future__ import annotations

from dataclasses import asdict
from typing import Annotated, Any

from typer import Argument, Exit, Option

from tui2048.engine.rules import RuleChoice
from tui2048.library import comparison
from tui2048.services import formats

from . import options
from .output import (
    INTERRUPTED,
    on_interrupt,
    print_csv,
    print_json,
    print_table,
    raise_interrupt,
    say,
)

_TILES_SHOWN = 3


@options.rule_options
def compare(
    *,
    names: Annotated[list[str], Argument(metavar="PRESET...", help="The presets to train.")],
    games: Annotated[
        int | None, Option(metavar="N", help="Train each for this many games.")
    ] = None,
    minutes: Annotated[float | None, Option(metavar="X", help="Train each for this long.")] = None,
    steps: Annotated[
        int | None, Option(metavar="N", help="Train each DQN for this many steps.")
    ] = None,
    seeds: Annotated[int, Option(metavar="N", help="Train each from this many seeds.")] = 3,
    eval_games: Annotated[int, Option(metavar="N", help="Evaluation games for each seed.")] = 1000,
    asked: RuleChoice,
    presets: options.PresetFile = None,
    jobs: Annotated[
        int | None, Option(metavar="N", help="The most local runs at once. Default: one a core.")
    ] = None,
    scheduler: Annotated[
        str | None, Option(metavar="ADDRESS", help="Run on this Dask cluster instead.")
    ] = None,
    csv: options.Csv = False,
    json: options.Json = False,
) -> None:
    """Train presets over several seeds, and print one table.

    Finished runs are kept, so the same command goes on where it stopped.

    Example: tui2048 compare td-after td-before --games 5000 --seeds 2
    """
    options.one_format(json, csv)
    try:
        with on_interrupt(raise_interrupt):
            rows = comparison.compare(
                names,
                seeds=seeds,
                eval_games=eval_games,
                presets=presets,
                jobs=jobs,
                scheduler=scheduler,
                on_progress=_announce,
                on_waiting=say,
                **{"games": games, "minutes": minutes, "steps": steps, **asdict(asked)},
            )
    except KeyboardInterrupt as interrupt:
        say(" ".join([*getattr(interrupt, "__notes__", ["Stopped."]), "The same command goes on."]))
        raise Exit(INTERRUPTED) from None
    if json:
        print_json({"rows": rows})
    else:
        (_print_csv if csv else _print_table)(rows)


def _announce(run: comparison.Finished) -> None:
    say(f"{run.done} of {run.total}: {run.preset}, seed {run.seed}, mean {run.mean:,.0f}")


def _print_table(rows: list[dict[str, Any]]) -> None:
    reached = sorted({tile for row in rows for tile, share in row["reach"].items() if share})
    tiles = reached[-_TILES_SHOWN:]
    lines = [
        (
            row["preset"],
            *(f"{row[key]:,.0f}" for key in ("mean", "ci95", "max")),
            *(f"{row['reach'].get(tile, 0):.1%}" for tile in tiles),
            formats.clock(row["seconds"]),
            f"{row['peak_mb']:,.0f} MB",
        )
        for row in rows
    ]
    heading = ("preset", "mean", "±95%", "max", *map(str, tiles), "time", "memory")
    print_table([heading, *lines], "<" + ">" * (len(heading) - 1))


def _print_csv(rows: list[dict[str, Any]]) -> None:
    print_csv([{key: value for key, value in row.items() if key != "seed_means"} for row in rows])
