"""A cache of what was slow to work out from the person's games. Losing it costs only time."""

import gzip
import json
import zlib
from contextlib import suppress
from pathlib import Path
from typing import TypeVar

from tui2048.engine.support.errors import InputError
from tui2048.engine.support.files import replacing
from tui2048.engine.support.stored import adapter

from . import locations

FORMAT_VERSION = 2

T = TypeVar("T")


def read(name: str, stamp: str, kind: type[T]) -> T | None:
    """What was written under a name; None unless that is whole and has the same stamp."""
    with suppress(OSError, EOFError, zlib.error, ValueError):
        heading, _, content = gzip.decompress(_path(name).read_bytes()).partition(b"\n")
        if heading == _heading(stamp):
            value: T = adapter(kind).validate_json(content)
            return value
    return None


def write(name: str, stamp: str, kind: type[T], content: T) -> None:
    """Keep a value of some type. The stamp names all that it was worked out from."""
    data = _heading(stamp) + b"\n" + adapter(kind).dump_json(content)
    with suppress(OSError, InputError):
        _path(name).parent.mkdir(parents=True, exist_ok=True)
        with replacing(_path(name)) as file:
            file.write(gzip.compress(data, compresslevel=1))


def _heading(stamp: str) -> bytes:
    """The first line of a file. The content is the second."""
    marks = {"format": "tui2048-cache", "format_version": FORMAT_VERSION, "stamp": stamp}
    return json.dumps(marks).encode()


def keep_latest(folder: str, count: int) -> None:
    """Remove all but the files of a folder that were written last."""
    with suppress(OSError, InputError):
        paths = (locations.cache() / folder).iterdir()
        for path in sorted(paths, key=lambda file: file.stat().st_mtime)[:-count]:
            path.unlink()


def _path(name: str) -> Path:
    return locations.cache() / f"{name}.json.gz"
