"""Grading each move as it is played."""

from collections.abc import Callable, Iterator
from functools import partial

from textual.widget import Widget

from tui2048.agents.base import Stop
from tui2048.coach.grading import Grade, Verdict
from tui2048.coach.judge import Judge
from tui2048.coach.reasons import reason
from tui2048.engine.board import Board, Direction
from tui2048.engine.rules import Variant
from tui2048.storage import puzzles
from tui2048.storage.guard import reporting

from .adviser import Adviser
from .widgets.moves import graded
from .widgets.panel import Part, key

#: A quick player is some moves on before they notice, so the offer stands for so many.
_OFFER_MOVES = 5


class LiveCoach:
    """It never holds up a key: a take-back is an offer in the status line, and not a question."""

    def __init__(self, screen: Widget, variant: Variant, say: Callable[..., None]) -> None:
        #: The number of the blunder that may be taken back.
        self.blunder: int | None = None
        self._say = say
        self._adviser = Adviser(screen, variant, partial(Judge, variant))

    def grade(self, board: Board, played: Direction, number: int) -> None:
        def job(judge: Judge, stop: Stop) -> Iterator[Verdict]:
            verdict = judge.verdict(board, played, stop)
            yield verdict
            if verdict.grade == Grade.BLUNDER and not stop.is_set():
                with reporting("keep the blunder for practice"):
                    puzzles.add([verdict.as_puzzle()])

        self._adviser.ask(job, partial(self._show, number))

    def forget(self) -> None:
        self._adviser.cancel()
        self.blunder = None

    def close(self) -> None:
        self._adviser.close()

    def _show(self, number: int, verdict: Verdict) -> None:
        if self.blunder is not None and number > self.blunder + _OFFER_MOVES:
            self.blunder = None
        if verdict.grade == Grade.BLUNDER and self.blunder is None:
            self.blunder = number
        if self.blunder is not None:
            when = "" if self.blunder == number else f" at move {self.blunder}"
            self._say(graded(Grade.BLUNDER), f"{when}! ", key("b"), " takes it back.")
            return
        parts: list[Part] = [graded(verdict.grade)]
        if not verdict.grade.is_sound:
            why = reason(verdict.analysis, verdict.played)
            parts.append(f". {why or f'{verdict.best.label.capitalize()} was better.'}")
        self._say(*parts)
