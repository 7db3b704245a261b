"""Small JSON files that several processes may change."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from tui2048.engine.errors import DamagedError, InputError
from tui2048.engine.files import read_json, write_json

from .guard import clear_leftovers, lock_for, set_aside

FORMAT_VERSION = 1

Fields = dict[str, Any]


@dataclass(frozen=True)
class Document:
    """A file that is missing has no fields. Fields that we don't know are kept as they are."""

    path: Callable[[], Path]
    kind: str
    #: Raises an `InputError` for fields that make no sense.
    check: Callable[[Fields], object]
    version: int = FORMAT_VERSION

    def read(self) -> Fields:
        try:
            return self._read(self.path())
        except (FileNotFoundError, NotADirectoryError):
            return {}
        except DamagedError as error:
            set_aside(error)
            return {}

    def _read(self, path: Path) -> Fields:
        fields = read_json(path, self.kind, self.version)
        try:
            self.check(fields)
        except InputError as error:
            raise DamagedError(path, f"{path} is damaged: {error}") from None
        return fields

    @contextmanager
    def changing(self) -> Iterator[Fields]:
        """Change the fields under a lock, so that no other process's change is lost."""
        with lock_for(path := self.path()):
            clear_leftovers(path)
            fields = self.read()
            yield fields
            write_json(path, self.kind, self.version, fields)


def table(fields: Fields, name: str, entry: type) -> dict[str, Any]:
    """A field that maps names to entries of one type. It is added if it is missing."""
    found = fields.setdefault(name, {})
    if type(found) is not dict or any(type(each) is not entry for each in found.values()):
        raise InputError(f"its field '{name}' is not valid.")
    return found
