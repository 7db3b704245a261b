"""Large arrays that are kept in the cache folder, and mapped from there rather than loaded.

Only the pages that are read take memory. Every process shares them, and the system takes them back
when it is short. Reading is slower than from huge pages, so whole games are not played this way.

Beside each array lies its *seal*: the file's times when it was made, and a checksum. A write
changes the time of the last change, which no program can set back, and is noticed at once. Damage
by the disk itself is found by the checksum, which is read in the background.
"""

import logging
import mmap
import shutil
import threading
import zlib
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from weakref import WeakSet

from platformdirs import user_cache_path

from tui2048.engine.support.errors import InputError
from tui2048.engine.support.files import leftovers, read_json, replacing, write_json

FORMAT_VERSION = 1
#: The checksum is read this many seconds after an array is opened, so the first hint never waits.
CHECK_AFTER = 3.0
_BLOCK = 1 << 20
_in_use: WeakSet[mmap.mmap] = WeakSet()
_served: set[Path] = set()

Fill = Callable[[mmap.mmap], object]


def serve(models: Path) -> None:
    """From now on, map the models of a folder in place of loading them.

    Each gets a large unpacked copy, so they should seldom change.
    """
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
        if (checksum := _sealed_checksum(path, size)) is not None:
            check = threading.Timer(CHECK_AFTER, _mend, (path, size, checksum, fill))
            check.daemon = True
            check.start()
        else:
            _clear_away(name)
            if shutil.disk_usage(folder()).free < 2 * size:  # A full disk would kill the process.
                return None
            _write(path, size, fill)
        # Kernels are compiled for writable arrays, so the mapping is copy-on-write.
        return _map(path, "rb", mmap.ACCESS_COPY)
    return None


def let_go() -> None:
    """Give back every page that is mapped. Each comes again, unchanged, when it is next read."""
    for mapping in list(_in_use):
        _advise(mapping, "MADV_DONTNEED")


def _sealed_checksum(path: Path, size: int) -> object:
    """The checksum in an array's seal; None unless its file is as it was when that was written."""
    with suppress(FileNotFoundError, InputError):
        seal = read_json(path.with_suffix(".seal"), "seal", FORMAT_VERSION)
        if seal.get("status") == _status(path) and path.stat().st_size == size:
            return seal.get("checksum")
    return None


def _seal(path: Path) -> None:
    fields = {"status": _status(path), "checksum": _checksum(path)}
    write_json(path.with_suffix(".seal"), "seal", FORMAT_VERSION, fields)


def _status(path: Path) -> list[int]:
    status = path.stat()
    return [status.st_ino, status.st_mtime_ns, status.st_ctime_ns]


def _checksum(path: Path) -> int:
    checksum = 0
    with path.open("rb") as file:
        while block := file.read(_BLOCK):
            checksum = zlib.crc32(block, checksum)
    return checksum


def _mend(path: Path, size: int, checksum: object, fill: Fill) -> None:
    """Put right an array that is damaged. That is done in place, so whoever has it mapped gains."""
    with suppress(OSError, InputError):
        if _checksum(path) == checksum:
            return
        path.with_suffix(".seal").unlink()
        fill(right := mmap.mmap(-1, size))
        with path.open("r+b") as file:
            for start in range(0, size, _BLOCK):
                if file.read(_BLOCK) != (block := right[start : start + _BLOCK]):
                    file.seek(start)
                    file.write(block)
        _seal(path)
        logging.getLogger("tui2048").warning(
            "%s was damaged, and is now mended. Ask again for any hint of the last seconds.", path
        )


def _clear_away(name: str) -> None:
    """Remove the other versions of an array, and any that was left half written."""
    folder().mkdir(parents=True, exist_ok=True)
    unfinished = (path for path, meant in leftovers(folder()) if meant.name.startswith(f"{name}."))
    for path in [*folder().glob(f"{name}.*.array"), *folder().glob(f"{name}.*.seal"), *unfinished]:
        with suppress(OSError):
            path.unlink()


def _write(path: Path, size: int, fill: Fill) -> None:
    with replacing(path) as file:
        file.truncate(size)
        fill(new := _map(Path(file.name), "r+b", mmap.ACCESS_WRITE))
        new.flush()
        del new  # Windows can't rename a file that is mapped.
    _seal(path)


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
