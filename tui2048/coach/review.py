"""Grading a whole game."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from statistics import fmean
from typing import Any

from tui2048.agents.base import Stop
from tui2048.engine.game import Game
from tui2048.storage import puzzles, scores

from .grading import Grade, Verdict
from .judge import Judge


def verdicts(game: Game, judge: Judge, stop: Stop | None = None) -> Iterator[Verdict]:
    """A verdict on each move in turn, until they are done or `stop` is set."""
    for board, played in zip(game.boards, game.moves, strict=False):
        verdict = judge.verdict(board, played, stop)
        if stop is not None and stop.is_set():
            return
        yield verdict


@dataclass(frozen=True)
class Review:
    verdicts: Sequence[Verdict]

    @classmethod
    def of(cls, game: Game, judge: Judge | None = None) -> "Review":
        return cls(list(verdicts(game, judge or Judge(game.variant))))

    @cached_property
    def grades(self) -> list[Grade]:
        return [verdict.grade for verdict in self.verdicts]

    @cached_property
    def accuracy(self) -> float:
        """From 0 to 100: the mean over the moves that were a choice."""
        return fmean([each.accuracy for each in self.verdicts if not each.was_forced] or [100])

    @property
    def is_exact(self) -> bool:
        """Whether every verdict comes from a table."""
        return bool(self.verdicts) and all(each.analysis.exact for each in self.verdicts)

    @property
    def curve(self) -> list[float]:
        """The value of each position. Among estimates, a chance scales the estimate before it."""
        curve, estimate = [], 1.0
        for verdict in self.verdicts:
            if verdict.analysis.target is None:
                estimate = verdict.best_value
            curve.append(estimate * (verdict.best_value if verdict.analysis.target else 1))
        return curve

    @cached_property
    def counts(self) -> dict[Grade, int]:
        counted = Counter(self.grades)
        return {grade: counted[grade] for grade in Grade}

    @cached_property
    def mistakes(self) -> list[int]:
        """The places of the mistakes and blunders, counting from 0."""
        return [place for place, grade in enumerate(self.grades) if grade.is_serious]

    def remember(self, name: str) -> None:
        """Keep a recorded game's accuracy for the records, and its blunders for practice."""
        scores.note_accuracy(name, self.accuracy)
        puzzles.add(each.as_puzzle() for each in self.verdicts if each.grade == Grade.BLUNDER)

    def to_json(self) -> dict[str, Any]:
        moves = [
            {
                "number": number,
                "played": verdict.played.label,
                "best": verdict.best.label,
                "loss": verdict.loss,
                "share": verdict.share,
                "grade": verdict.grade.value,
                "exact": verdict.analysis.exact,
            }
            for number, verdict in enumerate(self.verdicts, 1)
        ]
        counts = {grade.value: count for grade, count in self.counts.items()}
        return {"accuracy": self.accuracy, "exact": self.is_exact, "counts": counts, "moves": moves}
