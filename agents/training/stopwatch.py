"""The time that a run has spent at work."""

import threading
from time import monotonic


class Stopwatch:
    """A clock that can be paused. Starting it twice, or stopping it twice, does nothing."""

    def __init__(self) -> None:
        self._counted = 0.0
        self._since: float | None = None
        self._lock = threading.Lock()

    def start(self) -> None:
        with self._lock:
            self._since = self._since or monotonic()

    def stop(self) -> None:
        with self._lock:
            self._counted, self._since = self._read(), None

    @property
    def seconds(self) -> float:
        with self._lock:
            return self._read()

    def _read(self) -> float:
        return self._counted + (monotonic() - self._since if self._since else 0)
