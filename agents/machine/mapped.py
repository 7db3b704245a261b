"""Large arrays that are kept in the cache folder, and mapped from there rather than loaded.

Only the pages that are read take memory. Every process shares them, and the system takes them back
when it is short. Reading is slower than from huge pages, so whole games are not played this way.
"""

import mmap
import os
import shutil
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from weakref import WeakSet

from platformdirs import user_cache_path

from tui2048.engine.files import leftovers, replacing

#: A finished file is given this time, in 2001. Any later write changes it, and so shows.
_SEAL = 1_000_000_000
_in_use: WeakSet[mmap.mmap] = WeakSet()
_served: set[Path] = set()

Fill = Callable[[mmap.mmap], object]


def serve(models: Path) -> None:
    """From now on, map the models of a folder. A copy is large, so they should seldom change."""
    _served.add(models)


def serves(model: Path) -> bool:
    return model.parent in _served


def folder() -> Path:
    return user_cache_path("tui2048") / "unpacked"


def pages(name: str, version: str, size: int, fill: Fill) -> mmap.mmap | None:
    """The bytes that are kept under a name, or None if the folder can't hold them.

    Unless this version is there and whole, `fill` is given zeros to make it from.
    """
    path = folder() / f"{name}.{version}.array"
    with suppress(OSError):
        if not _is_whole(path, size):
            _clear_away(name)
            if shutil.disk_usage(folder()).free < 2 * size:  # A full disk would kill the process.
                return None
            _write(path, size, fill)
        # Kernels are compiled for arrays that can be written, and a private copy can.
        return _map(path, "rb", mmap.ACCESS_COPY)
    return None


def let_go() -> None:
    """Give back every page that is mapped. Each comes again, unchanged, when it is next read."""
    for each in list(_in_use):
        _advise(each, "MADV_DONTNEED")


def _is_whole(path: Path, size: int) -> bool:
    return path.exists() and (path.stat().st_size, path.stat().st_mtime) == (size, _SEAL)


def _clear_away(name: str) -> None:
    """Remove the other versions of an array, and any that was left half written."""
    folder().mkdir(parents=True, exist_ok=True)
    unfinished = (path for path, meant in leftovers(folder()) if meant.name.startswith(f"{name}."))
    for path in [*folder().glob(f"{name}.*.array"), *unfinished]:
        with suppress(OSError):
            path.unlink()


def _write(path: Path, size: int, fill: Fill) -> None:
    with replacing(path) as file:
        file.truncate(size)
        fill(new := _map(Path(file.name), "r+b", mmap.ACCESS_WRITE))
        new.flush()
        del new  # Windows can't rename a file that is mapped.
    os.utime(path, (_SEAL, _SEAL))


def _map(path: Path, mode: str, access: int) -> mmap.mmap:
    with path.open(mode) as file:
        mapping = mmap.mmap(file.fileno(), 0, access=access)
    _advise(mapping, "MADV_RANDOM")
    _in_use.add(mapping)
    return mapping


def _advise(mapping: mmap.mmap, advice: str) -> None:
    if hasattr(mmap, advice):
        with suppress(OSError):
            mapping.madvise(getattr(mmap, advice))
