"""Grading each move as it is played."""

from collections.abc import Callable, Iterator
from functools import partial

from textual.widget import Widget

from tui2048.agents.base import Stop
from tui2048.app.jobs.adviser import Adviser
from tui2048.app.widgets.moves import graded, move_name
from tui2048.app.widgets.panel import Part, key
from tui2048.engine.board import Board, Direction
from tui2048.storage import puzzles
from tui2048.storage.guard import reporting
from tui2048.teaching import wording
from tui2048.teaching.hints.judge import Judge
from tui2048.teaching.hints.standards import Grade
from tui2048.teaching.hints.verdict import Verdict
from tui2048.teaching.reviews.review import COLLAPSE_MOVES

#: An error stays on show for this many moves, since a quick player is some moves on before they
#: notice.
_OFFER_MOVES = 5


class LiveCoach:
    """Says what each move was worth. It names a better one only when it is asked."""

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
        #: The number and the verdict of the error that was last spoken of.
        self._latest_error: tuple[int, Verdict] | None = None
        self._last_blunder = -COLLAPSE_MOVES
        self._say, self._on_verdict = say, on_verdict
        self._adviser = Adviser(screen, judge)

    def grade(self, board: Board, played: Direction, number: int) -> None:
        """Grade a move that has been played, and say what it was worth."""

        def job(judge: Judge, stop: Stop) -> Iterator[Verdict]:
            verdict = judge.verdict(judge.advise(board, stop), played, stop)
            _ = verdict.reason  # It is worked out here, off the screen's thread.
            if not stop.is_set():
                yield from self._kept(verdict, number)

        self._adviser.ask(job, partial(self._show, number))

    def follow(self, verdict: Verdict, number: int) -> None:
        """Take the verdict on a move that was judged beforehand. Only a mistake gets a word."""
        self._show(number, verdict, is_quiet=True)
        if verdict.grade is Grade.BLUNDER:
            self._adviser.run(lambda _: self._kept(verdict, number), lambda _: None)

    def explain(self) -> None:
        """Say which move was better than the last error, and why."""
        if self._latest_error is None:
            self._say("The coach has found no error to explain.")
            return
        number, error = self._latest_error
        better = f"At move {number:,}, ", key(move_name(error.advised)), " was better. "
        self._say(*better, (error.reason.text if error.reason else "", "$foreground"))

    def find_error(self, then: Callable[[int | None], None]) -> None:
        """Once every move is graded, call `then` with the number of the move to take back."""
        self._adviser.ask(
            lambda *_: [None], lambda _: then(self.blunder or max(self._errors, default=None))
        )

    def forget(self, after: int = 0) -> None:
        """Forget the verdicts on all but the first `after` moves."""
        self._adviser.cancel()
        self.blunder = self._latest_error = None
        self._errors = {
            number: verdict for number, verdict in self._errors.items() if number <= after
        }
        if not after:
            self._last_blunder = -COLLAPSE_MOVES

    def close(self) -> None:
        self._adviser.close()

    def _kept(self, verdict: Verdict, number: int) -> Iterator[Verdict]:
        """Give a verdict, and keep it as a puzzle if it is the first blunder of a collapse."""
        if verdict.grade is Grade.BLUNDER:
            if abs(number - self._last_blunder) > COLLAPSE_MOVES and verdict.is_clear:
                with reporting("keep the blunder for practice"):
                    puzzles.add([verdict.as_puzzle()])
            self._last_blunder = number
        yield verdict

    def _show(self, number: int, verdict: Verdict, is_quiet: bool = False) -> None:
        if self.blunder is not None and number > self.blunder + _OFFER_MOVES:
            self.blunder = None
        if verdict.grade.is_serious:
            self._errors[number] = verdict
            if self.blunder is None or self._errors[self.blunder].grade == Grade.MISTAKE:
                self.blunder = number
        self._on_verdict(number, verdict)
        asking = " ", key("e"), " shows the better move."
        parts: list[Part] = [f"{move_name(verdict.played)}: ", graded(verdict.grade)]
        if self.blunder is not None:
            self._latest_error = self.blunder, (error := self._errors[self.blunder])
            when = "" if self.blunder == number else f" at move {self.blunder}"
            parts = [graded(error.grade), f"{when}! ", key("b"), " takes it back. "]
            parts += [(wording.fault(error), "$foreground"), *asking]
        elif is_quiet:
            parts = []
        elif verdict.reason or not verdict.grade.is_sound:
            self._latest_error = number, verdict
            parts += [". ", (wording.fault(verdict), "$foreground"), *asking]
        self._say(*parts)
