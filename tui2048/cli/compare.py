"""`tui2048 compare`."""

from __future__ import annotations

from contextlib import closing
from dataclasses import asdict
from statistics import fmean
from typing import TYPE_CHECKING, Annotated, Any

from typer import Argument, Exit, Option

from tui2048.agents.base import MAX_THREADS, check_range, usable_cores
from tui2048.engine.errors import InputError
from tui2048.engine.rules import RuleChoice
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

if TYPE_CHECKING:
    from tui2048.agents.training.trial import Trial, TrialResult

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
    from tui2048.agents.training.presets import Presets
    from tui2048.agents.training.trial import Trial

    options.one_format(json, csv)
    check_range("The seeds", seeds, 1, 1000)
    check_range("The jobs", jobs, 1, MAX_THREADS)
    if jobs and scheduler:
        raise InputError("--jobs is for local runs. A cluster's workers set their own number.")
    flags = {"games": games, "minutes": minutes, "steps": steps, **asdict(asked)}
    changes = {name: value for name, value in flags.items() if value is not None}
    library = Presets(presets)
    plan = {
        name: [
            Trial(library.recipe(name, changes), seed, eval_games) for seed in range(1, seeds + 1)
        ]
        for name in names
    }
    results = _run(plan, jobs or usable_cores(), scheduler)
    rows = [
        _row(name, trials, [results[trial] for trial in trials]) for name, trials in plan.items()
    ]
    if json:
        print_json({"rows": rows})
    else:
        (_print_csv if csv else _print_table)(rows)


def _run(
    plan: dict[str, list[Trial]], jobs: int, scheduler: str | None
) -> dict[Trial, TrialResult]:
    from tui2048.agents.training import sweep
    from tui2048.storage import trials as store

    names = {trial: name for name, trials in plan.items() for trial in trials}
    results = {trial: result for trial in names if (result := store.kept(trial))}
    left = [trial for trial in names if trial not in results]
    if not left:
        return results
    finished = (
        sweep.run_on_cluster(left, scheduler, say) if scheduler else sweep.run_locally(left, jobs)
    )
    try:
        with on_interrupt(raise_interrupt), closing(finished):
            for trial, result in finished:
                store.keep(trial, result)
                results[trial] = result
                done = f"{len(results)} of {len(names)}"
                say(f"{done}: {names[trial]}, seed {trial.seed}, mean {fmean(result.scores):,.0f}")
    except KeyboardInterrupt:
        say(f"Stopped, with {len(results)} of {len(names)} runs kept. The same command goes on.")
        raise Exit(INTERRUPTED) from None
    return results


def _row(name: str, trials: list[Trial], results: list[TrialResult]) -> dict[str, Any]:
    from tui2048.agents.stats import Summary

    summary = Summary.of(
        [score for result in results for score in result.scores],
        [tile for result in results for tile in result.top_tiles],
    )
    return {
        "preset": name,
        "seeds": len(results),
        "eval_games": summary.games,
        "mean": summary.mean,
        "ci95": summary.ci95,
        "max": summary.max,
        "seconds": fmean(result.seconds for result in results),
        "peak_mb": max(result.peak_bytes for result in results) / 1e6,
        "reach": summary.reach(trials[0].recipe.rules),
        "seed_means": [fmean(result.scores) for result in results],
    }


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
