"""What was slow to work out from the person's games. Any of it may be lost, at a cost in time."""

import gzip
import json
import zlib
from contextlib import suppress
from pathlib import Path
from typing import Any, TypeVar

from tui2048.engine.errors import InputError
from tui2048.engine.files import replacing

from . import locations

FORMAT_VERSION = 1

T = TypeVar("T")


def read(name: str, stamp: str, missing: T) -> T:
    """What was written under a name, if that is whole and has the same stamp."""
    with suppress(OSError, EOFError, zlib.error, ValueError, LookupError, TypeError):
        stored = json.loads(gzip.decompress(_path(name).read_bytes()))
        is_current = (stored["format_version"], stored["stamp"]) == (FORMAT_VERSION, stamp)
        if is_current and isinstance(content := stored["content"], type(missing)):
            return content
    return missing


def write(name: str, stamp: str, content: Any) -> None:
    """Keep something that JSON can hold. The stamp names all that it was worked out from."""
    marks = {"format": "tui2048-cache", "format_version": FORMAT_VERSION, "stamp": stamp}
    text = json.dumps(marks | {"content": content}, separators=(",", ":"))
    with suppress(OSError, InputError):
        _path(name).parent.mkdir(parents=True, exist_ok=True)
        with replacing(_path(name)) as file:
            file.write(gzip.compress(text.encode(), compresslevel=1))


def keep_latest(folder: str, count: int) -> None:
    """Remove all but the files of a folder that were written last."""
    with suppress(OSError, InputError):
        paths = (locations.cache() / folder).iterdir()
        for path in sorted(paths, key=lambda each: each.stat().st_mtime)[:-count]:
            path.unlink()


def _path(name: str) -> Path:
    return locations.cache() / f"{name}.json.gz"
