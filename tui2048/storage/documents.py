"""Small JSON files that several processes may change."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Generic, TypeVar

from tui2048.engine.support.errors import DamagedError, InputError
from tui2048.engine.support.files import read_json, write_json
from tui2048.engine.support.stored import checked

from .guard import clear_leftovers, lock_for, set_aside

T = TypeVar("T")
Fields = dict[str, Any]


@dataclass(frozen=True)
class Document(Generic[T]):
    """A small JSON file. A missing one has no fields, and unknown fields are kept."""

    path: Callable[[], Path]
    kind: str
    #: Gives the content of the fields, or raises an `InputError` if they make no sense.
    parse: Callable[[Fields], T]
    version: int = 1

    def read(self) -> T:
        """The file's content. A damaged file is set aside, and counts as missing."""
        return self._read()[1]

    @contextmanager
    def changing(self) -> Iterator[Fields]:
        """Change the fields under a lock, so that no other process's change is lost."""
        with lock_for(path := self.path()):
            clear_leftovers(path)
            fields, _ = self._read()
            yield fields
            write_json(path, self.kind, self.version, fields)

    def _read(self) -> tuple[Fields, T]:
        try:
            fields = read_json(path := self.path(), self.kind, self.version)
            try:
                return fields, self.parse(fields)
            except InputError as error:
                raise DamagedError(path, f"{path} is damaged: {error}") from None
        except (FileNotFoundError, NotADirectoryError):
            pass
        except DamagedError as error:
            set_aside(error)
        return {}, self.parse({})


def table(fields: Fields, name: str, entry: type[T]) -> dict[str, T]:
    """A field that maps names to entries of one type, checked. A missing one is empty."""
    if name not in fields:
        return {}
    return checked(dict[str, dict[str, entry]], {name: fields[name]})[name]  # type: ignore[valid-type]
