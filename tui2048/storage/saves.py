"""The game in progress, kept on disk after every move, and the best score.

Every game has a file of its own, locked while an app has it open. A second app on the same data
directory therefore starts or resumes another game, and neither is lost.
"""

from __future__ import annotations

import os
import time
from collections.abc import Callable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from filelock import BaseFileLock

from tui2048.engine.errors import InputError, NewerFormatError, describe
from tui2048.engine.game import Game, write_record

from . import locations
from .guard import claim, log, set_aside
from .tables import BEST_SCORES


class SavedGame:
    """A game and its file. Trouble with the disk is logged once, and play goes on."""

    def __init__(self, fresh: Game, wanted: Callable[[Game], bool] = lambda game: True) -> None:
        """Resume the game in progress if it is `wanted` and not over; else play `fresh`."""
        variant = fresh.variant
        self._folder = locations.games_in_progress(variant.name)
        self._path = self._new_path()
        self._lock: BaseFileLock | None = None
        self._writer = ThreadPoolExecutor(1, thread_name_prefix="save")
        self._pending: Future[None] | None = None
        self._troubles: set[str] = set()
        self.best = self._stored_best = 0
        self.game = fresh
        with self._reporting("read the best score"):
            self.best = self._stored_best = BEST_SCORES.get(variant.name) or 0
        with self._reporting("resume the game"):
            self._resume()
        if self.game is not fresh and (self.game.is_over or not wanted(self.game)):
            self.replace(fresh)
        else:
            self.save()

    def save(self) -> None:
        """Write the game soon. The caller never waits for the disk, and the last state wins."""
        if not self.game.from_position:
            self.best = max(self.best, self.game.score)
        if self._pending is not None:
            self._pending.cancel()
        self._pending = self._writer.submit(self._write, self.game.record(), self.best)

    def replace(self, game: Game) -> None:
        """Start on another game. The old one is kept among the records, if it was played at all."""
        self.flush()
        with self._reporting("keep the old game among the records"):
            if self.game.move_count:
                locations.records().mkdir(parents=True, exist_ok=True)
                self._path.rename(locations.records() / self._path.name)
            else:
                self._path.unlink(missing_ok=True)
        self._unlock()
        self.game, self._path = game, self._new_path()
        self.save()

    def flush(self) -> None:
        """Write the game now."""
        self.save()
        assert self._pending is not None
        self._pending.result()

    def close(self) -> None:
        self.flush()
        self._writer.shutdown()
        self._unlock()

    def _resume(self) -> None:
        for path in sorted(self._folder.glob("*.json"), key=os.path.getmtime, reverse=True):
            if (lock := claim(path)) is None:
                continue
            try:
                self.game = Game.load(path)
            except (NewerFormatError, FileNotFoundError) as error:
                log.warning("%s", error)
            except InputError as error:
                set_aside(path, error)
            else:
                self._path, self._lock = path, lock
                return
            lock.release()

    def _write(self, record: dict[str, Any], best: int) -> None:
        with self._reporting("save the game"):
            self._lock = self._lock or claim(self._path)
            write_record(self._path, record)
        if best > self._stored_best:
            with self._reporting("save the best score"):
                variant = record["variant"]
                self._stored_best = BEST_SCORES.update(variant, lambda old: max(old or 0, best))

    def _new_path(self) -> Path:
        return self._folder / f"{time.strftime('%Y%m%d-%H%M%S')}-{os.urandom(4).hex()}.json"

    def _unlock(self) -> None:
        if self._lock is not None:
            self._lock.release()
            self._lock = None

    @contextmanager
    def _reporting(self, action: str) -> Iterator[None]:
        try:
            yield
        except (OSError, InputError) as error:
            if action not in self._troubles:
                self._troubles.add(action)
                log.warning("Can't %s: %s", action, describe(error))
