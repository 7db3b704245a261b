"""The person's own blunders, kept as puzzles."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

from tui2048.engine.board import Board, Direction
from tui2048.engine.errors import InputError
from tui2048.engine.files import typed_field
from tui2048.engine.rules import Variant

from . import locations
from .documents import Document, Fields, table


@dataclass(frozen=True)
class Puzzle:
    board: Board
    #: The judge's value of each direction; 0 for an illegal one.
    values: tuple[float, ...]
    played: Direction
    solved: bool = False

    @property
    def key(self) -> str:
        return f"{self.board.variant.key}:{self.board.codes.hex()}"


def _puzzle(stored: dict[str, Any]) -> Puzzle:
    board = Board.from_tiles(typed_field(stored, "board", list), Variant.from_json(stored))
    values, played = typed_field(stored, "values", list), typed_field(stored, "played", int)
    sound = all(type(value) in (int, float) and abs(value) < 1e30 for value in values)
    if not sound or len(values) != len(Direction) or played not in board.legal_moves:
        raise InputError("a puzzle's moves are not valid.")
    return Puzzle(board, tuple(values), Direction(played), typed_field(stored, "solved", bool))


def _puzzles(fields: Fields) -> list[Puzzle]:
    return list(map(_puzzle, table(fields, "puzzles", dict).values()))


# Version 2 adds the size, the spawn odds and the goal.
_DOCUMENT = Document(locations.puzzles, "puzzles", _puzzles, version=2)


def load(variant: str) -> list[Puzzle]:
    """Those whose rules have this `key`, the latest first."""
    return [each for each in _puzzles(_DOCUMENT.read())[::-1] if each.board.variant.key == variant]


def add(puzzles: Iterable[Puzzle]) -> None:
    """Keep those that are new. One that was solved stays solved."""
    with _DOCUMENT.changing() as fields:
        for puzzle in puzzles:
            stored = {
                **puzzle.board.variant.to_json(),
                "board": puzzle.board.tiles,
                "values": puzzle.values,
                "played": int(puzzle.played),
                "solved": puzzle.solved,
            }
            fields.setdefault("puzzles", {}).setdefault(puzzle.key, stored)


def mark_solved(puzzle: Puzzle) -> None:
    with _DOCUMENT.changing() as fields:
        if stored := table(fields, "puzzles", dict).get(puzzle.key):
            stored["solved"] = True
