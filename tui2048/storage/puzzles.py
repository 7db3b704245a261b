"""The person's own blunders, kept as puzzles."""

from collections.abc import Iterable
from dataclasses import dataclass
from datetime import date, timedelta
from typing import Any

from tui2048.agents.base import Chances, Source
from tui2048.engine.board import Board, Direction
from tui2048.engine.errors import InputError
from tui2048.engine.files import typed_field
from tui2048.engine.rules import Variant

from . import locations
from .documents import Document, Fields, table

#: The days until a puzzle comes back, by how many times in a row it has been solved.
INTERVALS = (1, 3, 7, 16, 35, 80, 180)
_SOURCES = [source.value for source in Source if source is not Source.ROLLOUTS]


@dataclass(frozen=True)
class Puzzle:
    """A board on which a move went wrong, with the figures that its moves are graded by."""

    board: Board
    #: The figure of each direction: its chance, or else its value. It is 0 for an illegal one.
    values: tuple[float, ...]
    played: Direction
    solved: bool = False
    #: The advice. With None, it is the move with the highest figure.
    answer: Direction | None = None
    #: Where the figures are chances: of what, and whose. Their `moves` are left empty.
    chances: Chances | None = None
    #: The times in a row that it was solved at the first try, and the day that it comes back.
    streak: int = 0
    due: date | None = None

    def is_due(self, today: date) -> bool:
        return self.due is None or self.due <= today

    @property
    def key(self) -> str:
        return f"{self.board.variant.key}:{self.board.codes.hex()}"


def _puzzle(stored: dict[str, Any]) -> Puzzle:
    board = Board.from_tiles(typed_field(stored, "board", list), Variant.from_json(stored))
    values, played = typed_field(stored, "values", list), typed_field(stored, "played", int)
    sound = all(type(value) in (int, float) and abs(value) < 1e30 for value in values)
    if not sound or len(values) != len(Direction) or played not in board.legal_moves:
        raise InputError("a puzzle's moves are not valid.")
    solved, answer = typed_field(stored, "solved", bool), stored.get("answer")
    if answer is not None and typed_field(stored, "answer", int) not in board.legal_moves:
        raise InputError("a puzzle's answer is not valid.")
    answer = None if answer is None else Direction(answer)
    chances = _chances(typed_field(stored, "chances", dict)) if stored.get("chances") else None
    if chances is not None and not (
        chances.target in board.variant.goals and 0 <= min(values) <= max(values) <= 1
    ):
        raise InputError("a puzzle's chances are not valid.")
    streak = max(0, typed_field({"streak": int(solved)} | stored, "streak", int))
    try:
        due = date.fromisoformat(stored["due"]) if stored.get("due") else None
    except (ValueError, TypeError):
        raise InputError("a puzzle's date is not valid.") from None
    return Puzzle(board, tuple(values), Direction(played), solved, answer, chances, streak, due)


def _chances(stored: dict[str, Any]) -> Chances:
    if (source := typed_field(stored, "source", str)) not in _SOURCES:
        raise InputError("a puzzle's chances are not valid.")
    level = typed_field(stored, "level", int) if stored.get("level") else None
    return Chances(typed_field(stored, "target", int), {}, Source(source), level)


def _puzzles(fields: Fields) -> list[Puzzle]:
    return list(map(_puzzle, table(fields, "puzzles", dict).values()))


# Version 2 adds the size, the spawn odds, the goal and the schedule.
# Version 3 adds the answer and the chances.
_DOCUMENT = Document(locations.puzzles, "puzzles", _puzzles, version=3)


def load(variant: str) -> list[Puzzle]:
    """Those whose rules have this `key`, the latest first."""
    return [each for each in _puzzles(_DOCUMENT.read())[::-1] if each.board.variant.key == variant]


def add(puzzles: Iterable[Puzzle]) -> None:
    """Keep some puzzles. One that is there already takes their figures, and keeps its schedule."""
    with _DOCUMENT.changing() as fields:
        for puzzle in puzzles:
            chances = puzzle.chances
            new = {"solved": puzzle.solved}
            fields.setdefault("puzzles", {}).setdefault(puzzle.key, new).update(
                puzzle.board.variant.to_json(),
                board=puzzle.board.tiles,
                values=puzzle.values,
                played=puzzle.played,
                answer=puzzle.answer,
                chances=chances
                and {
                    "target": chances.target,
                    "source": chances.source.value,
                    "level": chances.level,
                },
            )


def mark_solved(puzzle: Puzzle, today: date | None = None) -> None:
    """It comes back after a longer wait than last time."""
    with _DOCUMENT.changing() as fields:
        if stored := table(fields, "puzzles", dict).get(puzzle.key):
            streak = _puzzle(stored).streak
            due = (today or date.today()) + timedelta(INTERVALS[min(streak, len(INTERVALS) - 1)])
            stored.update(solved=True, streak=streak + 1, due=due.isoformat())


def mark_missed(puzzle: Puzzle) -> None:
    """Its waits start again from the shortest."""
    with _DOCUMENT.changing() as fields:
        if stored := table(fields, "puzzles", dict).get(puzzle.key):
            stored.update(solved=False, streak=0, due=None)
