"""The app's one training run, which goes on whatever screen is showing."""

from __future__ import annotations

import logging
from concurrent.futures import Future
from typing import TYPE_CHECKING

from tui2048.engine.rules.variant import Variant
from tui2048.storage.guard import explain

from .worker import Worker

if TYPE_CHECKING:
    from tui2048.agents.training.driver import Progress, Training


class Lab:
    """The app's training run.

    Only `finish` waits for it. Call `poll` now and then while it is busy.
    """

    def __init__(self) -> None:
        self.preset = "default"
        #: The latest run, once it has begun, and what it last reported.
        self.run: Training | None = None
        self.progress: Progress | None = None
        #: The mean score of the latest games, at each poll of the latest run.
        self.curve: list[float] = []
        self.failure: str | None = None
        self._starting: Future[Training] | None = None
        #: The preset and variant of the latest run. Starting them again goes on with its model.
        self._latest: tuple[str, Variant] | None = None

    @property
    def is_busy(self) -> bool:
        return self._starting is not None

    @property
    def is_paused(self) -> bool:
        return self.is_busy and self.run is not None and self.run.paused

    @property
    def has_model(self) -> bool:
        return self.run is not None and self.run.saved

    def start(self, variant: Variant) -> None:
        if self.is_busy:
            return
        again = self.run if self.has_model and self._latest == (self.preset, variant) else None
        self._latest, self._starting = (self.preset, variant), Future()
        self.run = self.progress = self.failure = None
        self.curve = self.curve if again else []
        Worker.started(_begin, self._starting, self.preset, variant, again and again.path.stem)

    def toggle_pause(self) -> None:
        if self.is_busy and self.run is not None:
            self.run.paused = not self.run.paused

    def stop(self) -> None:
        if self._starting is not None:
            self._starting.add_done_callback(_stop)

    def poll(self) -> None:
        if self._starting is None or not self._starting.done():
            return
        try:
            self.run = self._starting.result()
            ended = self.run.wait(0)
        except Exception as error:
            self.failure, self._starting = explain(error), None
            return
        self.progress = self.run.progress
        if self.progress.recent.games and not self.run.paused:
            self.curve.append(self.progress.recent.mean)
        if ended:
            self._starting = None

    def finish(self) -> None:
        """Stop the run, and wait until it is saved. If it failed, its error is raised."""
        if self._starting is None:
            return
        log = logging.getLogger("tui2048")
        log.warning("Stopping the training run…")
        self.stop()
        (run := self._starting.result()).wait()
        if run.saved:
            log.warning("Saved. To train on: tui2048 train --resume --name %s", run.path.stem)


def _stop(begun: Future[Training]) -> None:
    if begun.exception() is None:
        begun.result().stop()


def _begin(starting: Future[Training], preset: str, variant: Variant, resumed: str | None) -> None:
    """Start a training run.

    This is called on another thread, as the imports alone take a moment.
    """
    try:
        from tui2048.runs.training import default_threads, start_training

        starting.set_result(
            start_training(
                variant.to_json(),
                preset=None if resumed or preset == "default" else preset,
                name=resumed,
                resume=resumed is not None,
                threads=default_threads(spare=1),
            )
        )
    except Exception as error:
        starting.set_exception(error)
