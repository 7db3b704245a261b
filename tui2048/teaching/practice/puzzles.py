"""Going through puzzles until each is solved."""

from collections import deque
from collections.abc import Sequence
from dataclasses import replace
from datetime import date

from tui2048.agents.base import Analysis
from tui2048.engine.board import Direction
from tui2048.engine.rules.variant import Variant
from tui2048.storage import puzzles
from tui2048.storage.guard import reporting
from tui2048.storage.puzzles import Puzzle

from ..hints.advice import Advice, forcing_moves
from ..hints.verdict import Verdict


def advice_on(puzzle: Puzzle) -> Advice:
    """The advice that a puzzle was made from."""
    advice = _figures(puzzle)
    forcing = forcing_moves(advice.analysis, advice.target)
    # No forced win is claimed here: a table's puzzle may not move its locks, and an old puzzle may
    # have overlooked the win.
    return replace(advice, forcing=forcing if advice.move in forcing else {})


def _figures(puzzle: Puzzle) -> Advice:
    """`advice_on`, without the search for a forced win."""
    analysis = Analysis.of(puzzle.board, puzzle.values)
    figures = {move: puzzle.values[move] for move in analysis.moves}
    chances = puzzle.chances and replace(puzzle.chances, moves=figures)
    return Advice(analysis, chances, analysis.best if puzzle.answer is None else puzzle.answer)


def error_in(puzzle: Puzzle) -> Verdict:
    """The verdict on the move that a puzzle was made from."""
    return Verdict(advice_on(puzzle), puzzle.played)


def own_puzzles(rules: Variant) -> list[Puzzle]:
    """The person's puzzles, the latest first. An old one whose move was no error is left out."""
    with reporting("read the puzzles"):
        stored = puzzles.load(rules.key)
        return [one for one in stored if not _figures(one).grade(one.played).is_sound]
    return []


class Practice:
    """A puzzle is solved by a sound move at the first try. Otherwise it comes round again."""

    def __init__(
        self, stored: Sequence[Puzzle], today: date | None = None, keep: bool = True
    ) -> None:
        """Only the puzzles that are due are set.

        With `keep`, each answer changes when its puzzle is next due.
        """
        self.total, self._today, self._keep = len(stored), today or date.today(), keep
        self._waiting = deque(puzzle for puzzle in stored if puzzle.is_due(self._today))
        self._tried = False
        #: The puzzle on the board; None once all are solved.
        self.puzzle: Puzzle | None = None
        #: Whether this one's answer is known by now.
        self.answered = False
        self.solved = self.total - len(self._waiting)
        self.advance()

    def verdict(self, move: Direction) -> Verdict:
        """The verdict on a legal move, by the figures of the puzzle on the board."""
        assert self.puzzle is not None
        return Verdict(advice_on(self.puzzle), move)

    def add(self, puzzle: Puzzle) -> None:
        self.total += 1
        self._waiting.appendleft(puzzle)

    def attempt(self, move: Direction) -> Verdict | None:
        """Grade an answer. A move that is illegal, or comes after the answer, gives None."""
        if self.puzzle is None or self.answered or move not in self.puzzle.board.legal_moves:
            return None
        verdict = self.verdict(move)
        self.answered = verdict.grade.is_sound
        self._note(self.answered)
        return verdict

    def reveal(self) -> None:
        if not self.answered:
            self.answered = True
            self._note(is_right=False)

    def advance(self) -> None:
        """Put the next puzzle on the board.

        It stays at the back of the queue until it is solved.
        """
        self._tried = self.answered = False
        self.puzzle = self._waiting[0] if self._waiting else None
        self._waiting.rotate(-1)

    def _note(self, is_right: bool) -> None:
        """Record an answer, if it is the first try."""
        if self._tried or self.puzzle is None:
            return
        self._tried = True
        if is_right:
            self._waiting.remove(self.puzzle)
            self.solved += 1
        if self._keep and is_right:
            puzzles.mark_solved(self.puzzle, self._today)
        elif self._keep:
            puzzles.mark_missed(self.puzzle)
