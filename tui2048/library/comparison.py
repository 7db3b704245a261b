"""Training presets over several seeds, and judging each."""

from __future__ import annotations

import os
from collections.abc import Callable, Sequence
from contextlib import closing
from pathlib import Path
from statistics import fmean
from typing import TYPE_CHECKING, Any, NamedTuple

from tui2048.agents.machine.cores import MAX_THREADS, usable_cores
from tui2048.engine.checks import check_range
from tui2048.engine.errors import InputError

from .training import as_settings

if TYPE_CHECKING:
    from tui2048.agents.training.trial import Trial, TrialResult


class Finished(NamedTuple):
    """A run that has just ended, and how many of them all are done."""

    preset: str
    seed: int
    mean: float
    done: int
    total: int


def compare(
    *names: str | Sequence[str],
    seeds: int = 3,
    eval_games: int = 1000,
    presets: str | os.PathLike[str] | None = None,
    jobs: int | None = None,
    scheduler: str | None = None,
    on_progress: Callable[[Finished], None] = lambda _: None,
    on_waiting: Callable[[str], None] = lambda _: None,
    **settings: Any,
) -> list[dict[str, Any]]:
    """A row for each preset, as in `tui2048 compare --json`. Any setting changes them all.

    Finished runs are kept, so after Ctrl-C the same call goes on where it stopped.
    """
    from tui2048.agents.training import sweep
    from tui2048.agents.training.presets import Presets
    from tui2048.agents.training.trial import Trial
    from tui2048.storage import trials as store

    check_range("The seeds", seeds, 1, 1000)
    check_range("The jobs", jobs, 1, MAX_THREADS)
    if jobs and scheduler:
        raise InputError("--jobs is for local runs. A cluster's workers set their own number.")
    library, changes = Presets(None if presets is None else Path(presets)), as_settings(settings)
    plan = {
        name: [Trial(library.recipe(name, changes), n + 1, eval_games) for n in range(seeds)]
        for each in names
        for name in ([each] if isinstance(each, str) else each)
    }
    owners = {trial: name for name, trials in plan.items() for trial in trials}
    results = {trial: result for trial in owners if (result := store.kept(trial))}
    if left := [trial for trial in owners if trial not in results]:
        finished = (
            sweep.run_on_cluster(left, scheduler, on_waiting)
            if scheduler
            else sweep.run_locally(left, jobs or usable_cores())
        )
        try:
            with closing(finished):
                for trial, result in finished:
                    store.keep(trial, result)
                    results[trial], mean = result, fmean(result.scores)
                    on_progress(
                        Finished(owners[trial], trial.seed, mean, len(results), len(owners))
                    )
        except KeyboardInterrupt as interrupt:
            interrupt.add_note(f"Stopped, with {len(results)} of {len(owners)} runs kept.")
            raise
    return [_row(name, trials, [results[each] for each in trials]) for name, trials in plan.items()]


def _row(name: str, trials: list[Trial], results: list[TrialResult]) -> dict[str, Any]:
    from tui2048.agents.measuring.summary import Summary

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
