"""A game's file: its fields, the notes beside its moves, and the limits on both."""

import re
from dataclasses import dataclass
from pathlib import Path
from typing import Any, NamedTuple

from .errors import InputError
from .files import read_json, typed_field, write_json
from .rules import USUAL, Variant

#: Version 2 adds the size, the spawn odds, the goal, and spawns that are given.
FORMAT_VERSION = 2
#: No game of 2048 on up to 16 cells lasts so long. Good games of 2584, or on larger boards, do.
MAX_MOVES, MAX_LONG_MOVES = 200_000, 10_000_000
#: A letter for each direction.
LETTERS = "URDL"

Record = dict[str, Any]


class Milestone(NamedTuple):
    """The first making of a tile in a game: after how many moves, and how much playing time."""

    tile: int
    moves: int
    seconds: float

    @classmethod
    def from_json(cls, stored: Any) -> "Milestone":
        is_three = isinstance(stored, list | tuple) and len(stored) == len(cls._fields)
        if not (is_three and all(type(n) in (int, float) and 0 <= n < 1e30 for n in stored)):
            raise InputError("its field 'milestones' is not a tile, moves and seconds for each.")
        return cls(int(stored[0]), int(stored[1]), stored[2])


@dataclass
class Notes:
    """What a record keeps beside its moves. The app fills these in."""

    seconds: float = 0.0
    hints: int = 0
    undos: int = 0
    win_announced: bool = False
    #: Whether moves were graded as they were played.
    coached: bool = False
    #: The date of the daily game that this is, as 2030-12-31; or empty.
    daily: str = ""
    milestones: tuple[Milestone, ...] = ()
    #: For a replay: whether the person has said that they played it, with no help.
    mine: bool = False

    @property
    def aids(self) -> list[str]:
        """The help that was taken in play."""
        used = {"hints": self.hints, "undo": self.undos, "coach": self.coached}
        return [aid for aid, count in used.items() if count]

    def to_record(self) -> Record:
        """Its fields. The last two are left out unless they are set, as in earlier records."""
        fields = vars(self) | {"milestones": list(map(list, self.milestones))}
        return {
            name: note
            for name, note in fields.items()
            if note or name not in ("milestones", "mine")
        }

    @classmethod
    def from_record(cls, record: Record) -> "Notes":
        """A note that is left out has its default."""
        defaults = cls().to_record() | {"mine": False}
        notes = {
            name: typed_field(defaults | record, name, type(defaults[name])) for name in defaults
        }
        for name in ("seconds", "hints", "undos"):
            if not 0 <= notes[name] < 1e12:
                raise InputError(f"its field '{name}' is out of range.")
        if not re.fullmatch(r"([0-9]{4}-[0-9]{2}-[0-9]{2})?", notes["daily"]):
            raise InputError("its field 'daily' is not a date.")
        milestones = typed_field(record, "milestones", list) if record.get("milestones") else ()
        return cls(**notes, milestones=tuple(map(Milestone.from_json, milestones)))


def read_record(path: Path) -> Record:
    return read_json(path, "game", FORMAT_VERSION)


def write_record(path: Path, record: Record) -> None:
    check_length(len(record["moves"]), Variant.from_json(record))
    write_json(path, "game", FORMAT_VERSION, record)


def check_length(moves: int, rules: Variant = USUAL) -> None:
    """Refuse more moves than a record of some rules may hold."""
    most = MAX_MOVES if rules.size.is_small and not rules.merge_gap else MAX_LONG_MOVES
    if moves > most:
        raise InputError(f"A game record is limited to {most:,} moves.")
