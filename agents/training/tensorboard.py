"""A run's curves, written for TensorBoard as they grow."""

from collections.abc import Sequence
from importlib.util import find_spec
from pathlib import Path

from tui2048.engine.support.errors import InputError, describe, missing_extra

from ..models.info import LogEntry, ModelInfo
from .curve import Point


class TensorBoard:
    """The log of one model. Scores run against its games, and measures against its steps."""

    def __init__(self, folder: Path) -> None:
        if find_spec("tensorboardX") is None:
            raise missing_extra("--tensorboard", "tensorboard")
        from tensorboardX import SummaryWriter

        try:
            folder.mkdir(parents=True, exist_ok=True)
            self._writer = SummaryWriter(str(folder.absolute()), flush_secs=5)
        except OSError as error:
            raise InputError(f"Can't write a TensorBoard log: {describe(error)}") from None
        self._points = self._entries = 0

    def show(self, points: Sequence[Point], log: Sequence[LogEntry], earlier: ModelInfo) -> None:
        """Write what is new in a run's curve and log. They go on from the model's earlier runs."""
        for point in points[self._points :]:
            figures = {"mean": point.mean, "max": point.max, "won": point.won}
            for name, value in figures.items():
                self._writer.add_scalar(f"games/{name}", value, earlier.total_games + point.games)
        for entry in log[self._entries :]:
            for name, value in entry.means.items():
                self._writer.add_scalar(f"steps/{name}", value, earlier.total_steps + entry.steps)
        self._points, self._entries = len(points), len(log)

    def close(self) -> None:
        self._writer.close()
