"""Which lessons the person has finished."""

from functools import partial

from . import locations
from .documents import Document, table

_DOCUMENT = Document(locations.lessons, "lessons", partial(table, name="done", entry=bool))


def finished() -> set[str]:
    return {name for name, is_done in table(_DOCUMENT.read(), "done", bool).items() if is_done}


def finish(name: str) -> None:
    with _DOCUMENT.changing() as fields:
        table(fields, "done", bool)[name] = True
