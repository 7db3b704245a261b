"""Grading each move as it is played."""

from collections.abc import Callable, Iterator
from functools import partial

from textual.widget import Widget

from tui2048.agents.base import Stop
from tui2048.engine.board import Board, Direction
from tui2048.storage import puzzles
from tui2048.storage.guard import reporting
from tui2048.teaching import wording
from tui2048.teaching.hints.judge import Judge
from tui2048.teaching.hints.standards import Grade
from tui2048.teaching.hints.verdict import Verdict
from tui2048.teaching.reviews.review import COLLAPSE_MOVES

from .adviser import Adviser
from .widgets.moves import graded, move_name
from .widgets.panel import Part, key

#: A quick player is some moves on before they notice, so an error is shown for so many.
_OFFER_MOVES = 5


class LiveCoach:
    """It never holds up a key: a take-back is an offer, and not a question."""

    def __init__(
        self,
        screen: Widget,
        judge: Judge,
        say: Callable[..., None],
        on_verdict: Callable[[int, Verdict], None] = lambda *_: None,
    ) -> None:
        """`say` gets the words on each move, and `on_verdict` its number and its verdict."""
        #: The number of the mistake or blunder that is on show.
        self.blunder: int | None = None
        self._errors: dict[int, Verdict] = {}
        self._last_blunder = -COLLAPSE_MOVES
        self._say, self._on_verdict = say, on_verdict
        self._adviser = Adviser(screen, judge)

    def grade(self, board: Board, played: Direction, number: int) -> None:
        def job(judge: Judge, stop: Stop) -> Iterator[Verdict]:
            verdict = judge.verdict(judge.advise(board, stop), played, stop)
            _ = verdict.reason  # It is worked out here, off the screen's thread.
            if verdict.grade == Grade.BLUNDER and not stop.is_set():
                if abs(number - self._last_blunder) > COLLAPSE_MOVES:
                    with reporting("keep the blunder for practice"):
                        puzzles.add([verdict.as_puzzle()])
                self._last_blunder = number
            yield verdict

        self._adviser.ask(job, partial(self._show, number))

    def find_error(self, then: Callable[[int | None], None]) -> None:
        """Once every move so far is graded, give the number of the one to take back."""
        self._adviser.ask(
            lambda *_: [None], lambda _: then(self.blunder or max(self._errors, default=None))
        )

    def forget(self, after: int = 0) -> None:
        """All but the first so many moves are gone."""
        self._adviser.cancel()
        self.blunder = None
        self._errors = {number: each for number, each in self._errors.items() if number <= after}
        if not after:
            self._last_blunder = -COLLAPSE_MOVES

    def close(self) -> None:
        self._adviser.close()

    def _show(self, number: int, verdict: Verdict) -> None:
        if self.blunder is not None and number > self.blunder + _OFFER_MOVES:
            self.blunder = None
        if verdict.grade.is_serious:
            self._errors[number] = verdict
            if self.blunder is None or self._errors[self.blunder].grade == Grade.MISTAKE:
                self.blunder = number
        parts: list[Part] = [f"{move_name(verdict.played)}: ", graded(verdict.grade)]
        if self.blunder is not None:
            error = self._errors[self.blunder]
            when = "" if self.blunder == number else f" at move {self.blunder}"
            parts = [graded(error.grade), f"{when}! ", key("b"), " takes it back. "]
            parts.append((wording.why(error), "$foreground"))
        elif verdict.reason or not verdict.grade.is_sound:
            parts.append(f". {wording.why(verdict)}")
        self._on_verdict(number, verdict)
        self._say(*parts)
