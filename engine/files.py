"""Reading and writing whole files safely, at paths that the caller gives."""

import json
import os
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any, BinaryIO

from .errors import InputError, check_format

MAX_JSON_BYTES = 16 << 20


@contextmanager
def replacing(path: Path) -> Iterator[BinaryIO]:
    """Write a file so that a crash at any moment leaves the old one or the new one, whole."""
    temporary = path.with_name(f".{path.name}.{os.urandom(4).hex()}.tmp")
    try:
        with temporary.open("xb") as file:
            yield file
            file.flush()
            os.fsync(file.fileno())
        temporary.replace(path)
    except OSError as error:
        raise OSError(error.errno, error.strerror, str(path)) from error
    finally:
        temporary.unlink(missing_ok=True)


def write_json(path: Path, kind: str, version: int, fields: dict[str, Any]) -> None:
    """Store an object, marked with its kind and format version."""
    document = {"format": f"tui2048-{kind}", "format_version": version, **fields}
    with replacing(path) as file:
        file.write(json.dumps(document).encode() + b"\n")


def read_json(path: Path, kind: str, version: int) -> dict[str, Any]:
    """The inverse of `write_json`, for any format version up to the one given."""
    with path.open("rb") as file:
        data = file.read(MAX_JSON_BYTES + 1)
    if len(data) > MAX_JSON_BYTES:
        raise InputError(f"{path} is over the limit of {MAX_JSON_BYTES >> 20} MiB.")
    try:
        document = json.loads(data)
    except (ValueError, RecursionError):
        raise InputError(f"{path} is damaged: it is not valid JSON.") from None
    if not isinstance(document, dict) or document.get("format") != f"tui2048-{kind}":
        raise InputError(f"{path} is not a tui2048 {kind} file.")
    check_format(str(path), document.get("format_version"), version)
    return document


def typed_field(document: dict[str, Any], name: str, kind: type) -> Any:
    """A stored field, which must have the given JSON type."""
    value = document.get(name)
    if type(value) is kind or (kind is float and type(value) is int):
        return value
    raise InputError(f"its field '{name}' is missing or is not of type {kind.__name__}.")
