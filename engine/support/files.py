"""Reading and writing whole files safely, at paths that the caller gives."""

import json
import os
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from functools import partial
from pathlib import Path
from typing import Any, BinaryIO

from .errors import DamagedError, InputError, check_format
from .text import decode

MAX_JSON_BYTES = 16 << 20
#: Parsed values take many times their text, so their number has a limit too.
MAX_JSON_VALUES = 2_000_000
#: Windows won't rename or remove a file while a reader, an indexer or a scanner has it open.
#: These are the pauses between tries there, in seconds.
BUSY_PAUSES = tuple(0.01 * 2**power for power in range(9)) if os.name == "nt" else ()


def patiently(change: Callable[[], object]) -> None:
    """Rename or remove a file, waiting a few seconds at most for others to let go of it."""
    for pause in BUSY_PAUSES:
        try:
            change()
            return
        except PermissionError:
            time.sleep(pause)
    change()


def move(source: Path, target: Path) -> None:
    """Rename a file `patiently`, over any that has the name already."""
    patiently(partial(source.replace, target))


def remove(path: Path) -> None:
    """Remove a file `patiently`, if it is there."""
    patiently(partial(path.unlink, missing_ok=True))


def move_over_open(source: Path, target: Path) -> None:
    """`move`, over a file that may be open. Windows lets that be renamed, but not replaced."""
    try:
        source.replace(target)
    except PermissionError:
        if BUSY_PAUSES and target.exists():
            move(target, old := _temporary(target))
            try:
                move(source, target)
            except OSError:
                move(old, target)
                raise
            # If it can't be removed now, it is cleared later with the `leftovers`.
            with suppress(OSError):
                old.unlink()
        else:
            move(source, target)


def _temporary(path: Path) -> Path:
    return path.with_name(f".{path.name}.{os.urandom(4).hex()}.tmp")


@contextmanager
def replacing(path: Path) -> Iterator[BinaryIO]:
    """Write a file so that a crash at any moment leaves the old one or the new one, whole."""
    temporary = _temporary(path)
    try:
        with temporary.open("xb") as file:
            yield file
            file.flush()
            os.fsync(file.fileno())
        move(temporary, path)
    except OSError as error:
        raise OSError(error.errno, error.strerror, str(path)) from error
    finally:
        with suppress(OSError):
            temporary.unlink()


def leftovers(folder: Path) -> list[tuple[Path, Path]]:
    """The temporary files of `replacing` in a folder, each with the file that it was to become."""
    names = ((path, path.name[1:].rsplit(".", 2)[0]) for path in folder.glob(".?*.????????.tmp"))
    return [(path, folder / name) for path, name in names]


def parse_json(text: str) -> Any:
    if sum(map(text.count, ",[[{{")) > MAX_JSON_VALUES:
        raise InputError(f"it is over the limit of {MAX_JSON_VALUES:,} JSON values.")
    try:
        return json.loads(text)
    except RecursionError:
        raise InputError("it is not valid JSON within the limit of nesting.") from None
    except ValueError:
        raise InputError("it is not valid JSON.") from None


def write_json(path: Path, kind: str, version: int, fields: dict[str, Any]) -> None:
    """Store an object, marked with its kind and format version."""
    marks = {"format": f"tui2048-{kind}", "format_version": version}
    document = marks | fields | marks  # The fields may have been read from an older version.
    with replacing(path) as file:
        file.write(json.dumps(document).encode() + b"\n")


def read_json(path: Path, kind: str, version: int) -> dict[str, Any]:
    """The inverse of `write_json`, for any format version up to the one given."""
    with path.open("rb") as file:
        data = file.read(MAX_JSON_BYTES + 1)
    if len(data) > MAX_JSON_BYTES:
        raise DamagedError(path, f"{path} is over the limit of {MAX_JSON_BYTES >> 20} MiB.")
    try:
        document = parse_json(decode(data))
    except InputError as error:
        raise DamagedError(path, f"{path} is damaged: {error}") from None
    if not isinstance(document, dict) or document.get("format") != f"tui2048-{kind}":
        raise DamagedError(path, f"{path} is not a tui2048 {kind} file.")
    check_format(path, document.get("format_version"), version)
    return document
