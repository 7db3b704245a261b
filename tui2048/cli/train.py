"""`tui2048 train`."""

from __future__ import annotations

from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

from typer import Context, Exit, Option

from tui2048.display import formats
from tui2048.engine.support.errors import counted

from . import options
from .output import INTERRUPTED, on_interrupt, print_json, print_table, say
from .train_settings import SETTINGS, shared_settings

if TYPE_CHECKING:
    from tui2048.agents.training.driver import Training
    from tui2048.agents.training.presets import Presets


@shared_settings
def train(
    *,
    context: Context,
    preset: Annotated[
        str | None, Option(metavar="NAME", help="The settings to start from. Default: default.")
    ] = None,
    name: Annotated[
        str | None, Option(metavar="NAME", help="Name the model. Default: a new number.")
    ] = None,
    resume: Annotated[
        bool, Option("--resume", help="Train on the named model, or the latest one.")
    ] = False,
    threads: options.Threads = None,
    seed: options.Seed = None,
    shared: dict[str, Any],
    presets: options.PresetFile = None,
    tensorboard: Annotated[
        Path | None,
        Option(metavar="DIR", help="Also log the curves there. Needs the tensorboard extra."),
    ] = None,
    list_presets: Annotated[
        bool, Option("--list-presets", help="List the presets, and stop.")
    ] = False,
    json: options.Json = False,
) -> None:
    """Train a player. With no flags: the best recipe, for five minutes.

    The run is checkpointed as it goes, and saved on Ctrl-C. Flags change the preset's settings.
    The defaults below are those of the preset `default`, and for a DQN those of `dqn-best`.

    Example: tui2048 train --preset td-after --games 20000 --name mine
    """
    from tui2048.agents.training.presets import Presets
    from tui2048.runs.training import start_training

    from .progress import training_display

    library = Presets(presets)
    if list_presets:
        _list(library, json)
        return
    with on_interrupt(lambda: None) as signals:
        run = start_training(
            shared | context.meta[SETTINGS],
            preset=preset,
            presets=library,
            name=name,
            resume=resume,
            threads=threads,
            seed=seed,
            tensorboard=tensorboard,
        )
        try:
            say(_heading(run))
            with training_display(run.recipe.rules) as show:
                while not signals and not run.wait(0.2):
                    show(run.progress)
        finally:
            run.stop()
        if signals:
            say("Stopping…")
        run.wait()
    _report(run, json, interrupted=bool(signals))
    if signals:
        raise Exit(INTERRUPTED)


def _list(presets: Presets, json: bool) -> None:
    if json:
        entries = [
            {"name": name, "about": presets.about(name), **presets.recipe(name, {}).settings}
            for name in presets.names
        ]
        print_json({"presets": entries})
    else:
        print_table([(name, presets.about(name)) for name in presets.names], "<<")


def _heading(run: Training) -> str:
    threads = counted(run.threads, "thread")
    network = f"network {run.recipe.network_name} ({run.recipe.array_bytes / 2**20:,.0f} MiB)"
    return f"Training {run.path.stem} to play {run.recipe.rules}: {network}, {threads}."


def _kept_checkpoint(run: Training) -> list[str]:
    """A line that says which checkpoint the model plays from, if that is not the last."""
    best = run.info.best
    if best is None or best.games == run.info.total_games:
        return []
    games, wins = counted(best.games, "game"), formats.percent(best.wins)
    return [f"It plays from its checkpoint after {games}, its best: it won {wins}."]


def _lag_of_the_mean(run: Training) -> list[str]:
    from tui2048.agents.models.info import FEW_GAMES

    if not 0 < run.info.total_games <= FEW_GAMES:
        return []
    return [
        "It played those while it was learning, so their mean lags behind its skill.",
        f"Measure that:   tui2048 eval --model {run.path.stem}",
    ]


def _report(run: Training, json: bool, interrupted: bool) -> None:
    if not run.saved:
        say("Stopped before training began, so there was nothing to save.")
        return
    name, done, variant = run.path.stem, run.progress, run.recipe.rules
    agent = "mcts" if run.recipe.simulations else run.recipe.agent
    lines = [
        f"{counted(done.games, 'game')} and {counted(done.moves, 'move')} in "
        f"{formats.clock(done.seconds)}, {formats.compact(done.moves_per_second)} moves a second.",
        f"Last {counted(done.recent.games, 'game')}: mean {done.recent.mean:,.0f}   "
        + formats.tile_rates(done.recent.top_rates(variant, 4)),
        *_lag_of_the_mean(run),
        f"Saved as {run.path}",
        *_kept_checkpoint(run),
        *([f"Train on:       tui2048 train --resume --name {name}"] if interrupted else []),
        f"Use for hints:  tui2048 models use {name}",
        f"Watch it play:  tui2048 watch --agent {agent} --model {name}",
    ]
    (say if json else print)("\n".join(lines))
    if json:
        print_json(
            {
                "name": name,
                "path": str(run.path),
                "games": done.games,
                "total_games": run.info.total_games,
                "moves": done.moves,
                "seconds": done.seconds,
                "mean": done.recent.mean,
                "reach": done.recent.reach(variant),
                **({"steps": done.steps} if run.recipe.agent == "dqn" else {}),
            }
        )
