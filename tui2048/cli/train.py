"""`tui2048 train`."""

from __future__ import annotations

from dataclasses import asdict, fields
from typing import TYPE_CHECKING, Annotated, Any

from typer import Context, Exit, Option

from tui2048 import formats
from tui2048.engine.rules import get_variant

from . import options
from .output import INTERRUPTED, on_interrupt, print_json, print_table, say

if TYPE_CHECKING:
    from tui2048.agents.training.driver import Training
    from tui2048.agents.training.presets import Presets


def _flag(help: str, metavar: str = "N") -> Any:
    return Option(metavar=metavar, help=help, show_default=False)


def _switch(help: str) -> Any:
    return Option(help=help, show_default=False)


def train(
    context: Context,
    preset: Annotated[str | None, _flag("The settings to start from.", "NAME")] = None,
    name: Annotated[str | None, _flag("Name the model. Default: a new number.", "NAME")] = None,
    resume: Annotated[
        bool, Option("--resume", help="Train on the named model, or the latest one.")
    ] = False,
    games: Annotated[int | None, _flag("Stop after this many games.")] = None,
    minutes: Annotated[float | None, _flag("Stop after this long.", "X")] = None,
    threads: options.Threads = None,
    seed: options.Seed = None,
    variant: options.VariantName = None,
    agent: Annotated[str | None, _flag("What to train: ntuple.", "NAME")] = None,
    network: Annotated[str | None, _flag("Such as 4x6, or '0123 rank:4567'.", "TEXT")] = None,
    cap: Annotated[int | None, _flag("How many tile codes a pattern tells apart.")] = None,
    large: Annotated[int | None, _flag("The first code that views count as large.")] = None,
    objective: Annotated[str | None, _flag("What to predict: score or moves.", "NAME")] = None,
    discount: Annotated[float | None, _flag("The weight of the next move's value.", "X")] = None,
    state: Annotated[
        str | None, _flag("Value the board after or before the slide.", "NAME")
    ] = None,
    shared: Annotated[bool | None, _switch("One table for a pattern's 8 symmetries.")] = None,
    optimism: Annotated[float | None, _flag("The value of every board at first.", "X")] = None,
    order: Annotated[str | None, _flag("Learn forward, backward or by replay.", "NAME")] = None,
    schedule: Annotated[
        str | None, _flag("When the rate steps: '10% 60%', 'every 5000'.", "TEXT")
    ] = None,
    decay: Annotated[float | None, _flag("What each step multiplies the rate by.", "X")] = None,
    rate: Annotated[float | None, _flag("The learning rate, over all look-ups.", "X")] = None,
    coherence: Annotated[
        bool | None, _switch("Temporal coherence: a rate for each weight.")
    ] = None,
    lam: Annotated[
        float | None, Option("--lambda", "--lam", metavar="X", help="The λ of TD(λ).")
    ] = None,
    horizon: Annotated[int | None, _flag("How many errors make up a λ-return.")] = None,
    thinning: Annotated[
        float | None, _flag("Skip errors below X times the usual one, at random.", "X")
    ] = None,
    restarts: Annotated[int | None, _flag("How often a lost game is sent back.")] = None,
    rewind: Annotated[int | None, _flag("The most moves that a restart goes back.")] = None,
    keep_best: Annotated[bool | None, _switch("Play from the checkpoint that won most.")] = None,
    presets: options.PresetFile = None,
    list_presets: Annotated[
        bool, Option("--list-presets", help="List the presets, and stop.")
    ] = False,
    json: options.Json = False,
) -> None:
    """Train a player. With no flags: the best recipe, for five minutes.

    The run is checkpointed as it goes, and saved on Ctrl-C. Flags change the preset's settings.

    Example: tui2048 train --preset td-after --games 20000 --name mine
    """
    from tui2048.agents.training.presets import Presets
    from tui2048.agents.training.recipe import Recipe
    from tui2048.runs import start_training

    from .progress import training_display

    library = Presets(presets)
    if list_presets:
        _list(library, json)
        return
    flags = {field.name: context.params[field.name] for field in fields(Recipe)}
    changes = {setting: value for setting, value in flags.items() if value is not None}
    with on_interrupt(lambda: None) as signals:
        run = start_training(
            changes,
            preset=preset,
            presets=library,
            name=name,
            resume=resume,
            threads=threads,
            seed=seed,
        )
        try:
            say(_heading(run))
            with training_display(get_variant(run.recipe.variant)) as show:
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
            {"name": name, "about": presets.about(name), **asdict(presets.recipe(name, {}))}
            for name in presets.names
        ]
        print_json({"presets": entries})
    else:
        print_table([(name, presets.about(name)) for name in presets.names], "<<")


def _heading(run: Training) -> str:
    threads = f"{run.threads} thread{'s' * (run.threads > 1)}"
    network = f"network {run.recipe.build_network()} ({run.recipe.table_bytes / 2**20:,.0f} MiB)"
    return f"Training {run.path.stem} to play {run.recipe.variant}: {network}, {threads}."


def _report(run: Training, json: bool, interrupted: bool) -> None:
    if not run.saved:
        say("Stopped before training began, so there was nothing to save.")
        return
    name, done, variant = run.path.stem, run.progress, get_variant(run.recipe.variant)
    lines = [
        f"{done.games:,} games and {done.moves:,} moves in {formats.clock(done.seconds)}, "
        f"{formats.compact(done.moves_per_second)} moves a second.",
        f"Last {done.recent.games:,} games: mean {done.recent.mean:,.0f}   "
        + formats.tile_rates(done.recent.top_rates(variant, 4)),
        f"Saved as {run.path}",
        *([f"Train on:       tui2048 train --resume --name {name}"] if interrupted else []),
        f"Use for hints:  tui2048 models use {name}",
        f"Watch it play:  tui2048 watch --agent ntuple --model {name}",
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
            }
        )
