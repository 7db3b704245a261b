"""Which lessons the person has finished."""

from functools import partial

from . import locations
from .documents import Document, table

_DOCUMENT = Document(locations.lessons, "lessons", partial(table, name="done", entry=bool))


def finished() -> set[str]:
    return {name for name, is_done in _DOCUMENT.read().items() if is_done}


def finish(name: str) -> None:
    with _DOCUMENT.changing() as fields:
        fields.setdefault("done", {})[name] = True
