"""Training while the person plays on: starts and stops a run, and shows how it goes."""

from __future__ import annotations

import logging
import threading
from concurrent.futures import Future
from functools import partial
from typing import TYPE_CHECKING

from rich.console import Group
from rich.text import Text
from textual.timer import Timer

from tui2048 import formats
from tui2048.agents.base import usable_cores
from tui2048.engine.errors import describe
from tui2048.engine.rules import Variant

from ..launch import Tui2048
from ..theme import THEME
from .panel import HIGHLIGHT, Panel, figures

if TYPE_CHECKING:
    from tui2048.agents.training.driver import Progress, Training


class TrainingPanel(Panel):
    def __init__(self, variant: Variant) -> None:
        super().__init__("Training", id="training")
        self._variant = variant
        self._starting: Future[Training] | None = None
        self._timer: Timer | None = None
        #: The model of the last run here, which the next one goes on with.
        self._model: str | None = None

    def on_mount(self) -> None:
        self.say("Press ", ("t", HIGHLIGHT), " to train a player of your own while you play.")

    def on_unmount(self) -> None:
        self._stop()
        if self._starting is not None and isinstance(self.app, Tui2048):
            self.app.after_exit.append(partial(_see_saved, self._starting))

    def toggle(self) -> None:
        if self._starting is not None:
            self._stop()
            return
        self._starting = Future()
        self.say("Preparing…")
        threading.Thread(target=self._start, args=(self._starting,), name="start training").start()
        self._timer = self.set_interval(0.25, self._poll)

    def _start(self, starting: Future[Training]) -> None:
        """Runs off the UI thread, as the imports alone take a moment."""
        try:
            from tui2048.runs import start_training

            run = start_training(
                {"variant": self._variant.name},
                name=self._model,
                resume=self._model is not None,
                threads=max(1, min(usable_cores() - 1, 8)),
            )
        except Exception as error:
            starting.set_exception(error)
        else:
            starting.set_result(run)

    def _stop(self) -> None:
        def stop(started: Future[Training]) -> None:
            if started.exception() is None:
                started.result().stop()

        if self._starting is not None:
            self._starting.add_done_callback(stop)

    def _poll(self) -> None:
        if self._starting is None or not self._starting.done():
            return
        try:
            run = self._starting.result()
            if not run.wait(0):
                self._show(run.progress, run.path.stem)
                return
            self._show_end(run)
        except Exception as error:
            self._model = None
            self.say("Training failed. Press ", ("t", HIGHLIGHT), " to try again.")
            self.notify(describe(error), severity="error", timeout=12, markup=False)
        assert self._timer is not None
        self._timer.stop()
        self._starting = None

    def _show(self, progress: Progress, name: str) -> None:
        self.border_title = f"Training {name}"
        if progress.phase.value != "training":
            self.say(f"{progress.phase.value.capitalize()}…")
            return
        width = self.content_size.width - 11
        done = round(progress.fraction * width)
        bar = Text.assemble(("━" * done, THEME.primary), ("─" * (width - done), "dim"))
        left = Text(f"{formats.clock(progress.seconds_left or 0):>6} left")
        speed = f"{formats.compact(progress.moves_per_second)} moves/s"
        rates = formats.tile_rates(progress.recent.top_rates(self._variant, 2))
        table = figures(
            (f"{formats.compact(progress.games)} games", speed),
            ("Mean score", f"{progress.recent.mean:,.0f}"),
        )
        self.update(Group(bar + left, table, Text(rates, justify="right")), layout=False)

    def _show_end(self, run: Training) -> None:
        self.border_title = "Training"
        if not run.saved:
            self.say("Stopped before it began. Press ", ("t", HIGHLIGHT), " to train.")
            return
        self._model = name = run.path.stem
        mean = f"{run.progress.recent.mean:,.0f}"
        self.say(
            "Saved ",
            (name, HIGHLIGHT),
            f", mean score {mean}. Press ",
            ("t", HIGHLIGHT),
            " to train on.",
        )
        self.notify(
            f"tui2048 watch --agent ntuple --model {name}", title="To watch it", markup=False
        )


def _see_saved(started: Future[Training]) -> None:
    """Wait for a run that quitting stopped. What it failed with is raised."""
    log = logging.getLogger("tui2048")
    log.warning("Stopping the training run…")
    run = started.result()
    run.wait()
    if run.saved:
        log.warning("Saved. To train on: tui2048 train --resume --name %s", run.path.stem)
