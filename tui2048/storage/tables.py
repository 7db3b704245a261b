"""Small stored tables with an entry for each variant: the chosen models and the best scores."""

from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Generic, TypeVar

from tui2048.engine.errors import InputError, NewerFormatError
from tui2048.engine.files import read_json, write_json

from . import locations
from .guard import lock_for, set_aside

T = TypeVar("T")

FORMAT_VERSION = 1


@dataclass(frozen=True)
class VariantTable(Generic[T]):
    """One field of a JSON file. The file's other fields are kept as they are."""

    path: Callable[[], Path]
    kind: str
    field: str
    entry: type[T]

    def get(self, variant: str) -> T | None:
        return self._read().get(self.field, {}).get(variant)

    def update(self, variant: str, change: Callable[[T | None], T]) -> T:
        """Change an entry under a lock, so that no other process's change is lost."""
        with lock_for(self.path()):
            document = self._read()
            table = document.setdefault(self.field, {})
            table[variant] = change(table.get(variant))
            write_json(self.path(), self.kind, FORMAT_VERSION, document)
        return table[variant]

    def forget(self, entry: T) -> None:
        """Remove an entry from every variant that has it."""
        with lock_for(self.path()):
            document = self._read()
            table = document.get(self.field, {})
            if entry in table.values():
                document[self.field] = {key: each for key, each in table.items() if each != entry}
                write_json(self.path(), self.kind, FORMAT_VERSION, document)

    def _read(self) -> dict[str, dict[str, T]]:
        path = self.path()
        try:
            document = read_json(path, self.kind, FORMAT_VERSION)
            table = document.get(self.field, {})
            if type(table) is not dict or any(type(v) is not self.entry for v in table.values()):
                raise InputError(f"{path} is damaged: its field '{self.field}' is not valid.")
        except FileNotFoundError:
            return {}
        except NewerFormatError:
            raise
        except InputError as error:
            set_aside(path, error)
            return {}
        return document


CHOSEN_MODELS = VariantTable(locations.settings, "settings", "models", str)
BEST_SCORES = VariantTable(locations.best_scores, "best", "scores", int)
