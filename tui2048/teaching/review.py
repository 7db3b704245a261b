"""Grading a whole game, and splitting its result into skill and luck."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import accumulate, pairwise
from statistics import fmean
from typing import Any

from tui2048.agents.base import Stop
from tui2048.engine.game import Game
from tui2048.storage import puzzles, scores

from .grading import Grade, Verdict
from .judge import Judge
from .themes import Theme

#: An error that follows another within so many moves belongs to the same collapse.
COLLAPSE_MOVES = 20
#: A mistake is made good once the standing is back to this share of what it was.
_MADE_GOOD = 0.95
#: A game's mean move accuracy, and the accuracy that it is given, with straight lines between.
_SCALE = ((0, 0), (45, 15), (60, 36), (76, 80), (100, 100))


def verdicts(game: Game, judge: Judge, stop: Stop | None = None) -> Iterator[Verdict]:
    """A verdict on each move in turn, until they are done or `stop` is set."""
    for (board, outcome), played in zip(pairwise(game.boards), game.moves, strict=True):
        verdict = judge.verdict(board, played, stop)
        if stop is not None and stop.is_set():
            return
        yield replace(verdict, luck=judge.luck(verdict, outcome))


def collapses(places: Sequence[int]) -> list[int]:
    """The first of each run of errors."""
    gaps = pairwise([-COLLAPSE_MOVES - 1, *places])
    return [place for earlier, place in gaps if place - earlier > COLLAPSE_MOVES]


@dataclass(frozen=True, repr=False)
class Review:
    verdicts: Sequence[Verdict]
    game: Game | None = None

    @classmethod
    def of(cls, game: Game, judge: Judge | None = None) -> "Review":
        return cls(list(verdicts(game, judge or Judge(game.variant))), game.copy())

    @cached_property
    def grades(self) -> list[Grade]:
        return [verdict.grade for verdict in self.verdicts]

    @cached_property
    def accuracy(self) -> float:
        """From 0 to 100, over the moves that were a choice."""
        if not (choices := [each for each in self.verdicts if not each.was_forced]):
            return 100.0
        mean = min(100, fmean([each.accuracy for each in choices], [e.weight for e in choices]))
        (a, low), (b, high) = next(span for span in pairwise(_SCALE) if mean <= span[1][0])
        return low + (high - low) * (mean - a) / (b - a)

    @property
    def is_exact(self) -> bool:
        """Whether every verdict comes from a table."""
        return bool(self.verdicts) and all(each.analysis.exact for each in self.verdicts)

    @property
    def in_chances(self) -> bool:
        """Whether standings are chances of the target. Otherwise they are shares of a value."""
        return bool(self.verdicts) and self.verdicts[0].chances is not None

    @cached_property
    def _full_value(self) -> float:
        first = next((each for each in self.verdicts if each.chances is None), None)
        return 1.0 if first is None else first.analysis.ceiling or first.best_value or 1.0

    def _scaled(self, verdict: Verdict, stake: float) -> float:
        return stake if verdict.chances else stake / self._full_value

    @cached_property
    def standings(self) -> list[float]:
        """Before each move: the chance of the target, or else the value as a share of the full."""
        return [self._scaled(each, each.stake()) for each in self.verdicts]

    @cached_property
    def given_up(self) -> list[float]:
        """How much of its standing each move gave up."""
        return [
            self._scaled(each, max(0.0, each.stake() - each.stake(each.played)))
            for each in self.verdicts
        ]

    @property
    def skill(self) -> float:
        """What the moves did to the standing, in all. Perfect play has 0."""
        return 0.0 - sum(self.given_up)

    @property
    def luck(self) -> float | None:
        """What the spawns did to it. None for a judge that can't tell."""
        lucks = [self._scaled(each, each.luck) for each in self.verdicts if each.luck is not None]
        return sum(lucks) if lucks or not self.verdicts else None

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

    @cached_property
    def costliest(self) -> list[int]:
        """The places of the moves that are not sound, the one that gave up the most first."""
        places = [place for place, grade in enumerate(self.grades) if not grade.is_sound]
        return sorted(places, key=lambda at: (-self.given_up[at], -self.verdicts[at].cost))

    @property
    def turning_point(self) -> int | None:
        """In a lost game, the first mistake that was never made good. Else the costliest move."""
        if self.game is not None and self.game.is_over:
            later = [*accumulate(self.standings[:0:-1], max, initial=0.0)][::-1]
            for at in self.mistakes:
                # The standing also falls when a target is made, as the next one is further off.
                is_last_target = (
                    self.verdicts[at].analysis.board.top_tile == self.game.board.top_tile
                )
                if is_last_target and later[at] < self.standings[at] * _MADE_GOOD:
                    return at
        return next(iter(self.costliest), None)

    @cached_property
    def themes(self) -> dict[Theme, int]:
        """How many moves fell short in each way, the most frequent first."""
        reasons = (verdict.reason for verdict in self.verdicts)
        return dict(Counter(each.theme for each in reasons if each).most_common())

    def __repr__(self) -> str:
        return f"<Review of {len(self.verdicts):,} moves: accuracy {self.accuracy:.1f}>"

    def remember(self, name: str) -> None:
        """Keep a recorded game's accuracy and themes, and a puzzle from each collapse."""
        themes = {theme.value: count for theme, count in self.themes.items()}
        scores.note_review(name, self.accuracy, scores.Errors(len(self.verdicts), themes))
        blunders = [place for place in self.mistakes if self.grades[place] == Grade.BLUNDER]
        puzzles.add(self.verdicts[place].as_puzzle() for place in collapses(blunders))

    def to_json(self) -> dict[str, Any]:
        game, turn = self.game, self.turning_point
        return {
            **({} if game is None else {"score": game.score, "board": list(game.board.tiles)}),
            "accuracy": self.accuracy,
            "accuracy_scale": scores.SCALE,
            "exact": self.is_exact,
            "skill": self.skill,
            "luck": self.luck,
            "in_chances": self.in_chances,
            "turning_point": None if turn is None else turn + 1,
            "themes": {theme.value: count for theme, count in self.themes.items()},
            "counts": {grade.value: count for grade, count in self.counts.items()},
            "moves": list(map(self._move_json, range(len(self.verdicts)))),
        }

    def _move_json(self, place: int) -> dict[str, Any]:
        verdict = self.verdicts[place]
        reason, chances = verdict.reason, verdict.chances
        return {
            "number": place + 1,
            "played": verdict.played.label,
            "best": verdict.best.label,
            "loss": verdict.loss,
            "share": verdict.share,
            "grade": verdict.grade.value,
            "exact": verdict.analysis.exact,
            "target": chances and chances.target,
            "chance": chances and verdict.stake(verdict.played),
            "best_chance": chances and verdict.stake(),
            "luck": verdict.luck and self._scaled(verdict, verdict.luck),
            "reason": reason and reason.text,
            "theme": reason and reason.theme.value,
        }
