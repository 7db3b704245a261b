"""Going through one's own blunders until each is solved."""

from collections import deque
from collections.abc import Sequence

from tui2048.agents.base import Analysis
from tui2048.engine.board import Direction
from tui2048.storage import puzzles
from tui2048.storage.puzzles import Puzzle

from .grading import Verdict


class Practice:
    """A puzzle is solved by a sound move at the first try. Otherwise it comes round again."""

    def __init__(self, stored: Sequence[Puzzle]) -> None:
        self.total = len(stored)
        self._waiting = deque(puzzle for puzzle in stored if not puzzle.solved)
        self._tried = False
        #: The puzzle on the board; None once all are solved.
        self.puzzle: Puzzle | None = None
        #: Whether this one's answer is known by now.
        self.answered = False
        self.solved = self.total - len(self._waiting)
        self.advance()

    @property
    def analysis(self) -> Analysis:
        assert self.puzzle is not None
        return Analysis.of(self.puzzle.board, self.puzzle.values)

    def attempt(self, move: Direction) -> Verdict | None:
        """Grade an answer. A move that is illegal, or comes after the answer, gives None."""
        if self.puzzle is None or self.answered or move not in self.analysis.moves:
            return None
        verdict, first_try, self._tried = Verdict(self.analysis, move), not self._tried, True
        self.answered = verdict.grade.is_sound
        if self.answered and first_try:
            self._waiting.pop()
            self.solved += 1
            puzzles.mark_solved(self.puzzle)
        return verdict

    def reveal(self) -> None:
        self.answered = True

    def advance(self) -> None:
        """Put the next puzzle on the board. It waits at the back until it is solved."""
        self._tried = self.answered = False
        self.puzzle = self._waiting[0] if self._waiting else None
        self._waiting.rotate(-1)
