"""Training a model."""

from __future__ import annotations

import os
from collections.abc import Callable
from pathlib import Path
from typing import TYPE_CHECKING, Any

from tui2048.engine.rules.size import Size
from tui2048.engine.support.checks import (
    check_callbacks,
    check_kind,
    path_text,
    plain,
    whole_if_given,
)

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
    tensorboard: str | os.PathLike[str] | None = None,
    on_progress: Callable[[Progress], None] = lambda _: None,
    **settings: Any,
) -> Model:
    """Train a model in the data directory. Every flag of `tui2048 train` is a keyword.

    Ctrl-C saves the run, and then raises `KeyboardInterrupt` with the model's name in a note.
    """
    from tui2048.agents.training.presets import Presets
    from tui2048.runs.training import start_training

    check_callbacks(on_progress=on_progress)
    check_kind("The preset", preset, str, "a name")
    check_kind("The model's name", name, str, "text")
    run = start_training(
        as_settings(settings),
        preset=preset,
        presets=Presets(None if presets is None else Path(path_text("The presets", presets))),
        name=name,
        resume=resume,
        threads=whole_if_given("The threads", threads),
        seed=seed,
        tensorboard=None if tensorboard is None else Path(path_text("`tensorboard`", tensorboard)),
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


def setting_name(keyword: str) -> str:
    """A recipe's name for a setting. That of λ is `lam`, since Python keeps `lambda` for itself."""
    return "lam" if keyword == "lambda" else keyword


def as_settings(keywords: dict[str, Any]) -> dict[str, Any]:
    """Keyword arguments as settings: NumPy numbers, paths and lists become what the flags would
    give.
    """
    settings = {setting_name(name): plain(value) for name, value in keywords.items()}
    settings = {name: value for name, value in settings.items() if value is not None}
    if "rule" in settings:
        settings["rule"] = path_text("The rule", settings["rule"])
    if "size" in settings:
        settings["size"] = str(Size.of(settings["size"]))
    if type(settings.get("stages")) is int:
        settings["stages"] = [settings["stages"]]
    for name, value in settings.items():
        if isinstance(value, list | tuple):  # A flag takes such a list as text.
            is_one_pattern = name == "network" and all(type(cell) is int for cell in value)
            parts = [value] if is_one_pattern else value
            settings[name] = " ".join(str(plain(part)) for part in parts)
    return settings
