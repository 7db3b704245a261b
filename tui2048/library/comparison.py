"""Training presets over several seeds, and judging each."""

from __future__ import annotations

import os
import shlex
from collections.abc import Callable, Iterable, Mapping, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any, NamedTuple

from tui2048.agents.machine.cores import MAX_THREADS, usable_cores
from tui2048.engine.rules.variant import RuleChoice
from tui2048.engine.support.checks import (
    check_callbacks,
    check_range,
    listed,
    path_text,
    whole,
    whole_if_given,
)
from tui2048.engine.support.errors import InputError

from .training import as_settings, setting_name

if TYPE_CHECKING:
    from matplotlib.figure import Figure

    from tui2048.agents.recipes.recipe import Recipe

_RULES = ("variant", "size", "large_spawn", "goal")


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
    share: float = 1,
    vary: Mapping[str, Iterable[Any]] | None = None,
    with_agents: str | Sequence[str] = (),
    keep_models: bool = False,
    report: str | os.PathLike[str] | None = None,
    across: str = "games",
    window: int = 100,
    command: str | Sequence[str] | None = None,
    jobs: int | None = None,
    scheduler: str | None = None,
    on_progress: Callable[[Finished], None] = lambda _: None,
    on_waiting: Callable[[str], None] = lambda _: None,
    **settings: Any,
) -> list[dict[str, Any]]:
    """A row for each preset, as in `tui2048 compare --json`. Any setting changes them all.

    Each is trained for a `share` of its budget.
    `vary` gives some settings several values, with a row for each mix, and `with_agents` adds rows
    that need no training. A `report` is written in that folder, with curves `across` games, moves
    or seconds, and a moving mean over a `window` of games. It gives the `command` that repeats it,
    as text or as words: by default, this call. `on_waiting` is told which kept runs are reused, and
    when a cluster has no worker.

    Finished runs are kept, so after Ctrl-C the same call goes on where it stopped.
    """
    from tui2048.agents.training import sweep
    from tui2048.agents.training.presets import Presets
    from tui2048.agents.training.trial import Run, Trial
    from tui2048.studies import plan, running
    from tui2048.studies.inputs import Inputs
    from tui2048.studies.report import Report

    def trials(recipe: Recipe) -> list[Trial]:
        recipe = recipe if share == 1 else plan.shortened(recipe, float(share))
        return [Trial(recipe, seed, eval_games, keep_models) for seed in range(1, seeds + 1)]

    def make(runs: list[Run]) -> sweep.Finished:
        if scheduler:
            return sweep.run_on_cluster(runs, scheduler, on_waiting)
        return sweep.run_locally(runs, jobs or usable_cores())

    seeds, eval_games = whole("The seeds", seeds), whole("The evaluation games", eval_games)
    jobs = whole_if_given("The jobs", jobs)
    check_callbacks(on_progress=on_progress, on_waiting=on_waiting)
    check_range("The seeds", seeds, 1, 1000)
    check_range("The share of the budget", share, 1e-9, 1000)
    check_range("The jobs", jobs, 1, MAX_THREADS)
    if jobs and scheduler:
        raise InputError("--jobs is for local runs. A cluster's workers set their own number.")
    chosen = [name for given in names for name in _several(given)]
    changes, varied = as_settings(settings), _sweep({} if vary is None else vary)
    file = None if presets is None else Path(path_text("The presets", presets))
    entrants = plan.trained(Presets(file), chosen, changes, varied, trials)
    asked = RuleChoice(*map(changes.get, _RULES))
    rules = entrants[0].rules if entrants else asked.to_play()
    for agent in listed("with_agents", _several(with_agents), str, "agents' names"):
        entrants.append(plan.untrained(agent, rules, seeds, eval_games))
    if report is not None:
        if not entrants:
            raise InputError("A report needs a preset or an agent.")
        folder, inputs = Path(path_text("The report", report)), Inputs.of(entrants, file)
        write_up = Report(folder, across, whole("The window", window), inputs)
        write_up.prepare(entrants)
    found = running.standings(entrants, make, lambda *run: on_progress(Finished(*run)), on_waiting)
    if report is not None:
        given: dict[str, Any] = {"seeds": seeds, "eval_games": eval_games, "share": share}
        given |= {"presets": file and str(file), "vary": varied, "with_agents": with_agents}
        given |= {**changes, "report": "again", "across": across, "window": window}
        if command is None:
            command = _as_call(chosen, given, inputs.with_copy)
        elif not isinstance(command, str):
            command = shlex.join(map(inputs.with_copy, command))
        write_up.write(found, command)
    return [standing.row for standing in found]


def plot_curves(
    rows: Sequence[Mapping[str, Any]], measure: str = "mean", across: str = "games"
) -> Figure:
    """A report's figure of the rows of `compare`: `mean`, `max` or `won`, with a band over seeds.

    It runs `across` games, moves or seconds. It needs the plot extra.
    """
    from tui2048.studies.report import require_matplotlib

    require_matplotlib("plot_curves")
    from tui2048.studies import figures

    rows = listed("The rows", rows, Mapping, "the rows of compare")
    try:
        return figures.curves(rows, measure, across)
    except InputError:
        raise
    except (LookupError, TypeError, ValueError, AttributeError) as error:
        raise InputError(f"These are not the rows of compare: {error!r}.") from None


def _several(given: Any) -> list[Any]:
    return list(given) if isinstance(given, Iterable) and not isinstance(given, str) else [given]


def _sweep(vary: Mapping[str, Iterable[Any]]) -> dict[str, list[Any]]:
    """Each setting's values as the flags would give them, without repeats."""
    if not isinstance(vary, Mapping):
        raise InputError('`vary` gives values by setting, such as {"rate": [0.1, 0.01]}.')
    sweep: dict[str, list[Any]] = {}
    for name, values in vary.items():
        known = sweep.setdefault(setting_name(name), [])
        for value in _several(values):
            known += [
                setting for setting in as_settings({name: value}).values() if setting not in known
            ]
    return sweep


def _as_call(names: Sequence[str], keywords: Mapping[str, Any], moved: Callable[[str], str]) -> str:
    """A call of `compare` as Python. `moved` gives a text with the new path of any file in it."""

    def written(value: Any) -> Any:
        if isinstance(value, Mapping):
            return {name: written(entry) for name, entry in value.items()}
        if isinstance(value, list | tuple):
            return list(map(written, value))
        return moved(value) if isinstance(value, str) else value

    given = {name: written(value) for name, value in keywords.items()}
    words = [f"{name}={value!r}" for name, value in given.items() if value not in (None, [], {})]
    return f"tui2048.compare({', '.join([*map(repr, written(names)), *words])})"
