"""A game's file: its fields, the notes beside its moves, and the limits on both."""

from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import Any, NamedTuple

from .rules.variant import USUAL, Variant
from .support.errors import InputError
from .support.files import read_json, write_json
from .support.stored import validated

#: Version 2 adds the size, the spawn odds, the goal, and spawns that are given.
FORMAT_VERSION = 2
#: The limits on a record's moves: for 2048 on up to 16 cells, and for 2584 or larger boards, whose
#: good games last far longer.
MAX_MOVES, MAX_LONG_MOVES = 200_000, 10_000_000
#: A letter for each direction.
LETTERS = "URDL"

Record = dict[str, Any]


class Milestone(NamedTuple):
    """The first making of a tile in a game: after how many moves, and how much playing time."""

    tile: int
    moves: int
    seconds: float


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
        """The notes as fields of a record.

        `milestones` and `mine` are left out unless they are set.
        """
        fields = vars(self) | {"milestones": list(map(list, self.milestones))}
        return {
            name: note
            for name, note in fields.items()
            if note or name not in ("milestones", "mine")
        }

    @classmethod
    def from_record(cls, record: Record) -> "Notes":
        """The notes in a checked record. One that is left out has its default."""
        notes = {name: record[name] for name in vars(cls()) if name in record}
        notes["milestones"] = tuple(map(Milestone._make, record.get("milestones", ())))
        return cls(**notes)


def checked_record(record: Record) -> Record:
    """A record whose fields have the right types. Whether its moves are legal is not checked."""
    fields: Record = validated(_validator(), record)
    return fields


@cache
def _validator() -> Any:
    """The validator of a record.

    It is written for pydantic's core, since the app's first frame needs it.
    """
    from pydantic_core import SchemaValidator
    from pydantic_core import core_schema as schema

    whole, switch = schema.int_schema(strict=True), schema.bool_schema(strict=True)
    count = schema.int_schema(ge=0, le=10**12, strict=True)
    seconds = schema.float_schema(ge=0, le=1e12, strict=True)
    tiles, text = schema.list_schema(whole), schema.str_schema()
    required: dict[str, Any] = {"variant": text, "seed": whole, "moves": text, "score": count}
    required |= {"start": tiles, "board": tiles}
    optional = {
        "spawns": schema.list_schema(schema.nullable_schema(schema.tuple_schema([whole, whole]))),
        "milliseconds": schema.list_schema(schema.nullable_schema(count)),
        "milestones": schema.list_schema(schema.tuple_schema([count, count, seconds])),
        "daily": schema.str_schema(pattern="^([0-9]{4}-[0-9]{2}-[0-9]{2})?$"),
        "seconds": seconds,
        **dict.fromkeys(("hints", "undos"), count),
        **dict.fromkeys(("win_announced", "coached", "mine"), switch),
    }
    fields = {
        name: schema.typed_dict_field(kind, required=name in required)
        for name, kind in (required | optional).items()
    }
    return SchemaValidator(schema.typed_dict_schema(fields, extra_behavior="allow"))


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
