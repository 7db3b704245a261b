"""Training a model."""

from __future__ import annotations

import os
from collections.abc import Callable
from pathlib import Path
from typing import TYPE_CHECKING, Any

from tui2048.engine.size import Size

from .models import Model

if TYPE_CHECKING:
    from tui2048.agents.training.driver import Progress

_REPORT_SECONDS = 0.2


def train(
    preset: str | None = None,
    *,
    name: str | None = None,
    resume: bool = False,
    threads: int | None = None,
    seed: int | None = None,
    presets: str | os.PathLike[str] | None = None,
    on_progress: Callable[[Progress], None] = lambda _: None,
    **settings: Any,
) -> Model:
    """Train a model in the data directory. Every flag of `tui2048 train` is a keyword.

    Ctrl-C saves the run, and then raises `KeyboardInterrupt` with the model's name in a note.
    """
    from tui2048.agents.training.presets import Presets
    from tui2048.services.runs import start_training

    run = start_training(
        as_settings(settings),
        preset=preset,
        presets=Presets(None if presets is None else Path(presets)),
        name=name,
        resume=resume,
        threads=threads,
        seed=seed,
    )
    try:
        while not run.wait(_REPORT_SECONDS):
            on_progress(run.progress)
    except BaseException as error:
        run.stop()
        run.wait()
        if run.saved:
            error.add_note(f"The run is saved: load_model({run.path.stem!r}).")
        raise
    on_progress(run.progress)
    return Model(run.path)


def as_settings(keywords: dict[str, Any]) -> dict[str, Any]:
    """Python's forms, as the flags would give them."""
    settings = {
        "lam" if name in ("lambda", "lambda_") else name: value
        for name, value in keywords.items()
        if value is not None
    }
    if "size" in settings:
        settings["size"] = str(Size.of(settings["size"]))
    for name in settings.keys() & {"network", "endgames", "dense", "schedule"}:
        if isinstance(settings[name], list | tuple):
            settings[name] = " ".join(map(str, settings[name]))
    return settings
