"""Guarding stored files: against a second process, and against loss when one is damaged."""

from __future__ import annotations

import logging
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import TYPE_CHECKING

from tui2048.engine.support.errors import DamagedError, InputError, describe
from tui2048.engine.support.files import leftovers, move

from . import locations

if TYPE_CHECKING:
    from filelock import BaseFileLock

log = logging.getLogger("tui2048")


def lock_for(path: Path) -> BaseFileLock:
    """The lock of a stored file. The system releases it if its holder dies."""
    # This is imported late, since it imports asyncio, which a hint does not need.
    from filelock import FileLock

    folder = path.parent / ".locks"
    folder.mkdir(parents=True, exist_ok=True)
    return FileLock(folder / path.name, thread_local=False)


def claim(path: Path) -> BaseFileLock | None:
    """Become a file's only writer until the lock is released; None if it has one already."""
    lock = lock_for(path)
    try:
        lock.acquire(blocking=False)
    except TimeoutError:
        return None
    clear_leftovers(path)
    return lock


def retire(lock: BaseFileLock) -> None:
    """Release the lock of a file that is gone for good, and remove the lock's own file."""
    lock.release()
    with suppress(OSError):
        Path(lock.lock_file).unlink()


def clear_leftovers(path: Path) -> None:
    """Remove what killed writers left of a file whose lock is held."""
    for leftover, target in leftovers(path.parent):
        if target == path:
            with suppress(FileNotFoundError, PermissionError):  # On Windows it may be open.
                leftover.unlink()


def sweep(folder: Path) -> None:
    """Remove what killed writers left in a folder, sparing files that are being written."""
    with suppress(OSError):
        for _, target in leftovers(folder):
            if lock := claim(target):
                lock.release()


def explain(error: BaseException) -> str:
    """An error as a sentence. A damaged file of ours is first set aside, and it says where."""
    if isinstance(error, DamagedError) and locations.is_ours(error.path):
        aside = error.path.with_name(f"{error.path.name}.damaged-{time.time_ns()}")
        with suppress(OSError):
            move(error.path, aside)
            return f"{error} It was set aside as {aside}."
    return describe(error)


def set_aside(error: DamagedError) -> None:
    """Move a damaged file out of the way, keeping it, and warn of it."""
    log.warning("%s", explain(error))


@contextmanager
def reporting(action: str) -> Iterator[None]:
    """Turn trouble with a stored file into a warning, so that the work goes on."""
    try:
        yield
    except (OSError, InputError) as error:
        log.warning("Can't %s: %s", action, describe(error))
