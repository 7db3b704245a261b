"""The formats of other programs' games, and telling them apart by their content.

To add one, put a module in `readers/` that has a reader and lists it as `FORMATS`.
"""

from importlib import import_module
from pkgutil import iter_modules

from . import logs, readers
from .kinds import SNIFFED_BYTES, Binary, Text

_READERS = [
    import_module(f"{readers.__name__}.{module.name}") for module in iter_modules(readers.__path__)
]
#: Those with a mark of their own come first, since the others might pass for anything.
FORMATS: list[Binary | Text] = sorted(
    (found for reader in _READERS for found in reader.FORMATS), key=lambda found: not found.has_mark
)
NAMES = ("tui2048's own games", *dict.fromkeys(found.name for found in FORMATS), logs.NAME)


def format_of(data: bytes) -> Binary | Text | None:
    """The format of a file, or of as much as `SNIFFED_BYTES` of its start."""
    return next((found for found in FORMATS if found.holds(data[:SNIFFED_BYTES])), None)
