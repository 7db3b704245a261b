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
from functools import partial
from pathlib import Path

from filelock import BaseFileLock

from tui2048.engine.game import Game
from tui2048.engine.record import Record
from tui2048.engine.support.errors import DamagedError, InputError, describe
from tui2048.engine.support.files import patiently, remove

from . import locations, scores
from .guard import claim, log, retire, set_aside, sweep
from .journal import Journal, journal_of, last_saved, read_saved


class SavedGame:
    """A game and its file. Trouble with the disk is logged once, and play goes on."""

    def __init__(self, fresh: Game, wanted: Callable[[Game], bool] = lambda game: True) -> None:
        """Resume the game in progress if it is `wanted` and not over; else play `fresh`."""
        self._folder = locations.games_in_progress(fresh.variant.key)
        self._journal = Journal(self._new_path())
        self._lock: BaseFileLock | None = None
        self._writer = ThreadPoolExecutor(1, thread_name_prefix="save")
        self._pending: Future[bool] | None = None
        self._troubles: set[str] = set()
        self.best = self._stored_best = 0
        self.game = fresh
        self._on_disk: Record | None = None
        self.read_best()
        with self._reporting("resume the game"):
            sweep(self._folder)
            self._resume()
        if self.game is not fresh and (self.game.is_over or not wanted(self.game)):
            self.replace(fresh)
        else:
            self.save()

    @property
    def name(self) -> str:
        """The game's name among the records."""
        return self._journal.path.stem

    def save(self, *, whole: bool = False) -> Future[bool]:
        """Write the game soon. The caller need not wait for the disk, and the last state wins."""
        self.game.note_milestone()
        if not self.game.is_aided:
            self.best = max(self.best, self.game.score)
        if self._pending is not None:
            self._pending.cancel()
        self._pending = self._writer.submit(self._write, self.game.record(), self.best, whole)
        return self._pending

    def replace(self, game: Game) -> None:
        """Start on another game. The old one is kept among the records, if it was played at all."""
        path = self._journal.path
        # If the game can't be written whole, it stays beside its journal, and is not moved.
        if self.flush() and self._lock is not None:
            with self._reporting("keep the old game among the records"):
                if self.game.move_count:
                    locations.records().mkdir(parents=True, exist_ok=True)
                    patiently(partial(path.rename, locations.records() / path.name))
                else:
                    remove(path)
                retire(self._lock)
        self._unlock()
        self.game, self._journal, self._on_disk = game, Journal(self._new_path()), None
        self.save()

    def read_best(self) -> None:
        """Take the best score from its file."""
        with self._reporting("read the best score"):
            self.best = self._stored_best = scores.best(self._folder.name)

    def flush(self) -> bool:
        """Write the whole game now, and give whether that worked."""
        return self.save(whole=True).result()

    def close(self) -> None:
        self.flush()
        self._writer.shutdown()
        self._unlock()

    def _resume(self) -> None:
        for path in sorted(self._folder.glob("*.json"), key=last_saved, reverse=True):
            try:
                if (lock := claim(path)) is None:
                    continue
            except OSError:  # On a read-only disk nobody else is writing it either.
                lock = None
            is_whole = not journal_of(path).exists()
            try:
                self.game = Game.from_record(read_saved(path, set_aside), path)
            except DamagedError as error:
                set_aside(error)
            except (InputError, OSError) as error:
                log.warning("%s", describe(error))
            else:
                self._journal, self._lock = Journal(path), lock
                self._on_disk = self.game.record() if is_whole else None
                return
            if lock is not None:
                lock.release()

    def _write(self, record: Record, best: int, whole: bool) -> bool:
        journal, written = self._journal, False
        with self._reporting("save the game"):
            self._lock = self._lock or claim(journal.path)
            if self._lock is None:
                raise InputError("another window has it open.")
            # A game that is only looked at keeps the date on which it was played.
            if record != self._on_disk or (whole and journal_of(journal.path).exists()):
                (journal.rewrite if whole else journal.save)(record)
            self._on_disk, written = record, True
        if best > self._stored_best:
            with self._reporting("save the best score"):
                self._stored_best = scores.raise_best(self._folder.name, best)
        return written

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
