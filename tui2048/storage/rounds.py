"""The rounds that the person has played in the endgame trainer."""

from typing import Any, NamedTuple

from tui2048.engine.errors import InputError
from tui2048.engine.files import typed_field

from . import locations
from .documents import Document, Fields, table


class Round(NamedTuple):
    """One try at a formation, from the board that was dealt to the goal or a loss."""

    made: bool
    #: The share of perfect play's chance that the moves kept, from 0 to 1.
    kept: float
    moves: int
    #: The longest run of best moves.
    streak: int


def _round(stored: Any) -> Round:
    if type(stored) is not dict:
        raise InputError("a round is not valid.")
    kinds = zip(Round._fields, (bool, float, int, int), strict=True)
    found = Round._make(typed_field(stored, name, kind) for name, kind in kinds)
    if not (0 <= found.kept <= 1 and 0 <= found.streak <= found.moves < 10**9):
        raise InputError("a round's figures are out of range.")
    return found


def _rounds(fields: Fields) -> dict[str, list[Round]]:
    return {name: list(map(_round, own)) for name, own in table(fields, "rounds", list).items()}


_DOCUMENT = Document(locations.rounds, "rounds", _rounds)


def load() -> dict[str, list[Round]]:
    """The rounds of each endgame, such as `L3-256`, the earliest first."""
    return _rounds(_DOCUMENT.read())


def add(endgame: str, played: Round) -> None:
    with _DOCUMENT.changing() as fields:
        table(fields, "rounds", list).setdefault(endgame, []).append(played._asdict())
