"""The person's own blunders, kept as puzzles."""

from collections.abc import Iterable
from dataclasses import dataclass
from datetime import date, timedelta
from typing import Annotated

from tui2048.agents.base import Chances, Source
from tui2048.engine.board import Board, Direction
from tui2048.engine.rules.variant import Variant
from tui2048.engine.support.errors import InputError
from tui2048.engine.support.stored import Between, Count, checked

from . import locations
from .documents import Document, Fields, table

#: The days until a puzzle comes back, by how many times in a row it has been solved.
INTERVALS = (1, 3, 7, 16, 35, 80, 180)
_Figure = Annotated[float, Between(-1e30, 1e30)]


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
    #: If the figures are chances: their target and their source. Its `moves` are left empty.
    chances: Chances | None = None
    #: The times in a row that it was solved at the first try, and the day that it comes back.
    streak: int = 0
    due: date | None = None

    def is_due(self, today: date) -> bool:
        return self.due is None or self.due <= today

    @property
    def key(self) -> str:
        return f"{self.board.variant.key}:{self.board.codes.hex()}"


@dataclass
class _StoredChances:
    target: int
    source: Source
    level: int | None = None


@dataclass
class _Stored:
    """A puzzle as its file has it."""

    variant: str
    board: list[int]
    values: tuple[_Figure, _Figure, _Figure, _Figure]
    played: Direction
    solved: bool
    size: str | None = None
    large_spawn: float | None = None
    goal: int | None = None
    answer: Direction | None = None
    chances: _StoredChances | None = None
    streak: Count | None = None
    due: date | None = None

    def puzzle(self) -> Puzzle:
        """The puzzle, if its moves and chances fit its board."""
        board, chances = Board.from_tiles(self.board, Variant.from_json(vars(self))), None
        if not {self.played, self.answer} <= {*board.legal_moves, None}:
            raise InputError("a puzzle's move is not legal.")
        if self.chances is not None:
            are_chances = all(0 <= value <= 1 for value in self.values)
            is_known = self.chances.source is not Source.ROLLOUTS
            if not (are_chances and is_known and self.chances.target in board.variant.goals):
                raise InputError("a puzzle's chances are not valid.")
            chances = Chances(self.chances.target, {}, self.chances.source, self.chances.level)
        streak = int(self.solved) if self.streak is None else self.streak
        return Puzzle(
            board, self.values, self.played, self.solved, self.answer, chances, streak, self.due
        )


def _puzzles(fields: Fields) -> list[Puzzle]:
    return [stored.puzzle() for stored in table(fields, "puzzles", _Stored).values()]


# Version 2 adds the size, the spawn odds, the goal and the schedule.
# Version 3 adds the answer and the chances.
_DOCUMENT = Document(locations.puzzles, "puzzles", _puzzles, version=3)


def load(variant: str) -> list[Puzzle]:
    """The puzzles whose rules have this `key`, the latest first."""
    return [puzzle for puzzle in _DOCUMENT.read()[::-1] if puzzle.board.variant.key == variant]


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
    """Note that a puzzle was solved. It comes back after a longer wait than last time."""
    with _DOCUMENT.changing() as fields:
        if stored := fields.get("puzzles", {}).get(puzzle.key):
            streak = checked(_Stored, stored).puzzle().streak
            due = (today or date.today()) + timedelta(INTERVALS[min(streak, len(INTERVALS) - 1)])
            stored.update(solved=True, streak=streak + 1, due=due.isoformat())


def mark_missed(puzzle: Puzzle) -> None:
    """Note that a puzzle was missed. Its waits start again from the shortest."""
    with _DOCUMENT.changing() as fields:
        if stored := fields.get("puzzles", {}).get(puzzle.key):
            stored.update(solved=False, streak=0, due=None)
