"""Guarding stored files: against a second process, and against loss when one is damaged."""

from __future__ import annotations

import logging
import time
from pathlib import Path
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from filelock import BaseFileLock

log = logging.getLogger("tui2048")


def lock_for(path: Path) -> BaseFileLock:
    """The lock of a stored file. The system releases it if its holder dies."""
    from filelock import FileLock  # It imports asyncio, which a mere hint need not wait for.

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
    for leftover in path.parent.glob(f".{path.name}.*.tmp"):
        leftover.unlink(missing_ok=True)
    return lock


def set_aside(path: Path, cause: Exception) -> None:
    """Move a damaged file out of the way, keeping it, and say where it went."""
    kept = path.with_name(f"{path.name}.damaged-{time.time_ns()}")
    path.rename(kept)
    log.warning("%s It was set aside as %s.", cause, kept)
