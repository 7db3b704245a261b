"""Grading a whole game, and finding where it was won or lost."""

from collections import Counter
from collections.abc import Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import accumulate, chain, pairwise
from math import exp
from queue import SimpleQueue
from statistics import fmean
from typing import Any

from tui2048.agents.amateur.levels import has_levels
from tui2048.agents.base import Stop
from tui2048.engine.game import Game
from tui2048.services.choice import BEST
from tui2048.storage import puzzles, scores

from .complaints import Complaints
from .grading import Grade, Verdict
from .judge import Judge
from .reasons import Reason
from .story import Episode, Story
from .themes import Theme

#: An error that follows another within so many moves belongs to the same collapse.
COLLAPSE_MOVES = 20
#: A mistake is made good once the standing is back to this share of what it was.
_MADE_GOOD = 0.95
#: A game's mean move accuracy, and the accuracy that it is given, with straight lines between.
_SCALE = ((0, 0), (45, 15), (60, 36), (76, 80), (100, 100))
#: At a level: the mean cost of a move at which the accuracy has fallen by a factor of e.
_ACCURACY_COST = 0.012
#: Each judge of a panel takes so many moves in a row, since the search of one helps the next.
_STRETCH = 25


def verdicts(
    game: Game, judge: Judge, stop: Stop | None = None, start: int = 0
) -> Iterator[Verdict]:
    """A verdict on each move in turn from a place on, until they are done or `stop` is set."""
    boards, moves, halt = game.boards, game.moves, stop or Stop()
    free = SimpleQueue[Judge]()
    for each in (panel := judge.panel()):
        free.put(each)

    def graded(places: range) -> list[Verdict]:
        own, done = free.get(), list[Verdict]()
        try:
            for at in places:
                verdict = own.verdict(boards[at], moves[at], halt)
                if halt.is_set():
                    break
                done.append(replace(verdict, luck=own.luck(verdict, boards[at + 1])))
        finally:
            free.put(own)
        return done

    places = range(start, len(moves))
    size = _STRETCH if len(panel) > 1 else 1
    stretches = [places[at : at + size] for at in range(0, len(places), size)]
    pool = ThreadPoolExecutor(len(panel), thread_name_prefix="review")
    try:
        results = pool.map(graded, stretches) if len(panel) > 1 else map(graded, stretches)
        for verdict in chain.from_iterable(results):
            if halt.is_set():
                return
            yield verdict
    finally:
        pool.shutdown(cancel_futures=True)


def collapses(places: Sequence[int]) -> list[int]:
    """The first of each run of errors."""
    gaps = pairwise([-COLLAPSE_MOVES - 1, *places])
    return [place for earlier, place in gaps if place - earlier > COLLAPSE_MOVES]


@dataclass(frozen=True, repr=False)
class Review:
    """The verdicts on a game's moves, and what they add up to."""

    verdicts: Sequence[Verdict]
    game: Game | None = None

    @classmethod
    def of(cls, game: Game, judge: Judge | None = None) -> "Review":
        return cls(list(verdicts(game, judge or Judge(game.variant))), game.copy())

    @property
    def level(self) -> int | None:
        """The level that the moves are judged at; None for the judge's own standard."""
        return self.verdicts[0].level if self.verdicts else None

    @property
    def is_personal(self) -> bool:
        """Whether it goes by a person's chances. A game past every level's reach does not."""
        return bool(self.verdicts) and self.verdicts[0].outlook is not None

    @property
    def scale(self) -> int:
        """The scale that its accuracy is on."""
        return scores.LEVEL_SCALE if self.is_personal else scores.COACH_SCALE

    @cached_property
    def story(self) -> Story:
        """Where the person's chance fell, and where they saved it."""
        return Story(self.verdicts, None if self.game is None else self.game.board)

    @property
    def episodes(self) -> list[Episode]:
        """The stretches over which the person's chance fell, the costliest first."""
        return self.story.episodes

    @cached_property
    def reasons(self) -> list[Reason | None]:
        """For each move, why it falls short. A complaint that soon recurs points back."""
        told, complaints = list[Reason | None](), Complaints()
        for number, verdict in enumerate(self.verdicts, 1):
            told.append(complaints.tell(verdict, number))
        return told

    @cached_property
    def seconds(self) -> list[float | None]:
        """How long each move took, where the game says. A replay with only zeros was not timed."""
        if self.game is None or not any(times := self.game.milliseconds):
            return [None] * len(self.verdicts)
        return [None if time is None else time / 1000 for time in times]

    @cached_property
    def grades(self) -> list[Grade]:
        return [verdict.grade for verdict in self.verdicts]

    @cached_property
    def accuracy(self) -> float:
        """From 0 to 100, over the moves that were a choice."""
        if not (choices := [each for each in self.verdicts if not each.was_forced]):
            return 100.0
        if self.is_personal:
            return 100 * exp(-fmean(each.cost for each in choices) / _ACCURACY_COST)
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
        return bool(self.verdicts) and self.verdicts[0].advice.shown is not None

    @cached_property
    def _full_value(self) -> float:
        first = next((each for each in self.verdicts if each.advice.shown is None), None)
        return 1.0 if first is None else first.analysis.ceiling or first.best_value or 1.0

    def _scaled(self, verdict: Verdict, stake: float) -> float:
        return stake if verdict.advice.shown else stake / self._full_value

    @cached_property
    def standings(self) -> list[float]:
        """Before each move: the chance of the target, or else the value as a share of the full."""
        return [self._scaled(each, each.stake()) for each in self.verdicts]

    @cached_property
    def given_up(self) -> list[float]:
        """How much of its standing each move gave up."""
        return [
            self._scaled(each, max(0.0, each.stake() - each.stake(each.played)))
            if each.outlook is None or each.cost
            else 0.0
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
        """In a lost game, the first mistake that was never made good. Else the costliest move.

        At a level it is the key move of the costliest episode that has one.
        """
        if keys := [each.key_move for each in self.episodes if each.key_move]:
            return keys[0] - 1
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

    @property
    def puzzle_places(self) -> list[int]:
        """The moves to practise: each episode's key error, or else each collapse's blunder."""
        if self.is_personal:
            keys = sorted(each.key_move - 1 for each in self.episodes if each.key_move)
            return [place for place in keys if not self.grades[place].is_sound]
        return collapses([place for place in self.mistakes if self.grades[place] == Grade.BLUNDER])

    def remember(self, name: str) -> None:
        """Keep a recorded game's accuracy and themes, and its puzzles."""
        themes = {theme.value: count for theme, count in self.themes.items()}
        scores.note_review(
            name, self.accuracy, scores.Errors(len(self.verdicts), themes, self.scale)
        )
        puzzles.add(self.verdicts[place].as_puzzle() for place in self.puzzle_places)

    def to_json(self) -> dict[str, Any]:
        """The fields of `tui2048 review --json`."""
        game, turn, story = self.game, self.turning_point, self.story
        is_usual = game is None or has_levels(game.variant)
        return {
            **({} if game is None else {"score": game.score, "board": list(game.board.tiles)}),
            "seconds": None if game is None else game.notes.seconds,
            "accuracy": self.accuracy,
            "accuracy_scale": self.scale,
            "level": (self.level or BEST) if is_usual else None,
            "episodes": [each.to_json() for each in story.episodes] if is_usual else None,
            "saves": [each.to_json() for each in story.saves] if is_usual else None,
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
        reason, chances = self.reasons[place], verdict.chances
        cells = list(reason.cells if reason else ())
        return {
            "number": place + 1,
            "played": verdict.played.label,
            "seconds": self.seconds[place],
            "best": verdict.best.label,
            "loss": verdict.loss,
            "share": verdict.share,
            "grade": verdict.grade.value,
            "exact": verdict.analysis.exact,
            "target": chances and chances.target,
            "chance": chances and verdict.agents_stake(verdict.played),
            "best_chance": chances and verdict.agents_stake(),
            "luck": verdict.luck and self._scaled(verdict, verdict.luck),
            "reason": reason and reason.text,
            "theme": reason and reason.theme.value,
            "cells": cells if has_levels(verdict.analysis.board.variant) else None,
            **verdict.advice.person_json(verdict.played),
        }
