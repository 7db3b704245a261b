"""A move that was played, set against the advice on its board."""

from dataclasses import dataclass, replace
from functools import cached_property

from tui2048.engine.board import Board, Direction
from tui2048.storage.puzzles import Puzzle

from ..reasons.reason import Reason
from .advice import Advice
from .standards import Grade


@dataclass(frozen=True)
class Verdict:
    """The advice on a board, and the move that was played there."""

    advice: Advice
    played: Direction
    #: What the new tile after it brought beyond the average new tile, in the unit of its figure.
    luck: float | None = None

    @property
    def board(self) -> Board:
        """The board before the move."""
        return self.advice.board

    @property
    def advised(self) -> Direction:
        """The move that a hint gives."""
        assert self.advice.move is not None
        return self.advice.move

    @property
    def figure(self) -> float:
        """The figure of the move that was played."""
        return self.advice.figures[self.played]

    @cached_property
    def cost(self) -> float:
        """How far its figure falls short of the advice's."""
        return self.advice.cost(self.played)

    @cached_property
    def grade(self) -> Grade:
        return self.advice.grade(self.played)

    @property
    def passed_over_win(self) -> bool:
        """Whether the target could have been forced, but not by this move."""
        return self.advice.passes_over_win(self.played)

    @cached_property
    def reason(self) -> Reason | None:
        """Why a move falls short, if it is an error or passes over a forced win."""
        if self.grade.is_sound and not self.passed_over_win:
            return None
        return self.advice.against(self.played)

    @property
    def is_clear(self) -> bool:
        """Whether it makes a fair puzzle: it is an error, and few enough moves are sound."""
        grades = [self.advice.grade(move) for move in self.advice.figures]
        sound = sum(grade.is_sound for grade in grades)
        return not self.grade.is_sound and sound <= (len(grades) + 1) // 2

    def as_puzzle(self) -> Puzzle:
        """The board as a puzzle, which keeps its figures."""
        advice = self.advice
        figures = tuple(advice.figures.get(move, 0.0) for move in Direction)
        chances = advice.chances and replace(advice.chances, moves={})
        return Puzzle(self.board, figures, self.played, answer=self.advised, chances=chances)
