"""What the verdicts on a game's moves add up to."""

from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import accumulate, pairwise
from math import fsum
from typing import Any

from tui2048.agents.amateur.levels import has_levels
from tui2048.engine.board import Direction
from tui2048.engine.game import Game
from tui2048.records.form import Pupil
from tui2048.records.plan import Plan
from tui2048.records.themes import Theme
from tui2048.storage import scores
from tui2048.storage.puzzles import Puzzle

from ..hints.hint import advice_json, level_json, move_json
from ..hints.judge import Judge
from ..hints.standards import BY_CHANCE, BY_VALUE, Grade, Standard
from ..hints.verdict import Verdict
from .episodes import Episode
from .story import Story

#: An error within this many moves of another is part of the same *collapse*.
COLLAPSE_MOVES = 20
#: A mistake counts as recovered from once the chance or value is back to this share of what it was.
_MADE_GOOD = 0.95
#: The most boards that one game gives to its plan's drill.
_DRILL_PUZZLES = 3


def collapses(places: Sequence[int]) -> list[int]:
    """The first of each run of errors."""
    gaps = pairwise([-COLLAPSE_MOVES - 1, *places])
    return [place for earlier, place in gaps if place - earlier > COLLAPSE_MOVES]


@dataclass(frozen=True, repr=False)
class Review:
    """The verdicts on a game's moves. A move's *place* counts from 0, and its number from 1."""

    verdicts: Sequence[Verdict]
    #: None until every move is graded.
    game: Game | None = None
    judge: Judge | None = None

    @property
    def pupil(self) -> Pupil | None:
        """The person as the judge took them; None for the judge's own standard."""
        return None if self.judge is None else self.judge.pupil

    @property
    def is_personal(self) -> bool:
        """Whether it is graded by a person's chances. A game beyond the highest level is not."""
        return bool(self.verdicts) and self.verdicts[0].advice.is_personal

    @cached_property
    def standard(self) -> Standard:
        """The standard that judged most of the moves.

        Accuracy, skill and luck leave out any others.
        """
        counts = Counter(verdict.advice.standard for verdict in self.verdicts)
        return max((BY_CHANCE, BY_VALUE), key=counts.__getitem__)

    @cached_property
    def _counted(self) -> list[Verdict]:
        return [verdict for verdict in self.verdicts if verdict.advice.standard is self.standard]

    @property
    def in_chances(self) -> bool:
        """Whether standings are chances of the target. Otherwise they are shares of a value."""
        return self.standard is BY_CHANCE

    @property
    def is_exact(self) -> bool:
        """Whether every verdict comes from a table."""
        return bool(self.verdicts) and all(verdict.advice.is_exact for verdict in self.verdicts)

    @cached_property
    def accuracy(self) -> float:
        """From 0 to 100, over the moves that were a choice."""
        choices = [verdict for verdict in self._counted if len(verdict.advice.analysis.moves) > 1]
        return self.standard.accuracy(choices) if choices else 100.0

    @property
    def scale(self) -> int:
        """The scale that its accuracy is on."""
        if not self.in_chances:
            return scores.VALUE_SCALE
        return scores.PERSONAL_SCALE if self.is_personal else scores.CHANCE_SCALE

    @cached_property
    def standings(self) -> list[float]:
        """After each move: the chance of the target, or else the value as a share of the full."""
        standings, latest = [], 0.0
        for verdict in self.verdicts:
            if verdict.advice.standard is self.standard:
                latest = self._standing(verdict, verdict.played)
            standings.append(latest)
        return standings

    @property
    def skill(self) -> float:
        """What the moves did to the standing, in all. Perfect play has 0."""
        return 0.0 - sum(map(self._given_up, self._counted))

    @property
    def luck(self) -> float | None:
        """What the new tiles did to it. None for a judge that can't tell."""
        lucks = [luck for luck in map(self._luck, self._counted) if luck is not None]
        return sum(lucks) if lucks or not self.verdicts else None

    def _standing(self, verdict: Verdict, move: Direction) -> float:
        if self.in_chances:
            return verdict.advice.figures[move]
        return verdict.advice.analysis.moves[move].value / self._full_value

    def _given_up(self, verdict: Verdict) -> float:
        advised, played = (self._standing(verdict, m) for m in (verdict.advised, verdict.played))
        return max(0.0, advised - played)

    def _luck(self, verdict: Verdict) -> float | None:
        if verdict.luck is None or verdict.advice.standard is not self.standard:
            return None
        return verdict.luck if self.in_chances else verdict.luck / self._full_value

    @cached_property
    def _full_value(self) -> float:
        first = self._counted[0].advice.analysis
        return first.ceiling or max(result.value for result in first.moves.values()) or 1.0

    @cached_property
    def story(self) -> Story:
        """Where the chance fell, where it was saved, and how the game ended."""
        return Story(self.verdicts, None if self.game is None else self.game.board)

    @property
    def episodes(self) -> list[Episode]:
        """The stretches over which the chance fell, the costliest first."""
        return self.story.episodes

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
    def counts(self) -> dict[Grade, int]:
        counted = Counter(self.grades)
        return {grade: counted[grade] for grade in Grade}

    @cached_property
    def mistakes(self) -> list[int]:
        """The places of the mistakes and blunders."""
        return [place for place, grade in enumerate(self.grades) if grade.is_serious]

    @cached_property
    def costliest(self) -> list[int]:
        """The places of the moves that are not sound, the one that gave up the most first."""
        losses = {
            place: self._given_up(verdict)
            for place, verdict in enumerate(self.verdicts)
            if not verdict.grade.is_sound and verdict.advice.standard is self.standard
        }
        return sorted(losses, key=lambda place: -losses[place])

    @property
    def turning_point(self) -> int | None:
        """The place of the costliest episode's key move.

        With no chances, it is a lost game's first mistake that was never recovered from. Failing
        both, it is the costliest move.
        """
        if keys := [episode.key_move for episode in self.episodes if episode.key_move]:
            return keys[0] - 1
        if self.game is not None and self.game.is_over and not self.in_chances:
            best_later = [*accumulate(self.standings[:0:-1], max, initial=0.0)][::-1]
            for place in self.mistakes:
                before = self.standings[place] + self._given_up(self.verdicts[place])
                if best_later[place] < before * _MADE_GOOD:
                    return place
        return next(iter(self.costliest), None)

    @cached_property
    def _errors(self) -> dict[Theme, list[int]]:
        """The places of the errors of each theme."""
        places = defaultdict(list)
        for place in sorted(self.costliest):
            if (reason := self.verdicts[place].reason) is not None:
                places[reason.theme].append(place)
        return places

    @property
    def themes(self) -> dict[Theme, int]:
        """How many errors fell short in each way, the most frequent first."""
        return dict(Counter({theme: len(at) for theme, at in self._errors.items()}).most_common())

    @cached_property
    def errors(self) -> scores.Errors:
        """What the records keep of its errors."""
        counts = {theme.value: count for theme, count in self.themes.items()}
        costs = {
            theme.value: fsum(self.verdicts[place].cost for place in places)
            for theme, places in self._errors.items()
        }
        return scores.Errors(len(self.verdicts), counts, self.scale, costs)

    @cached_property
    def plan(self) -> Plan | None:
        """The one thing to work on; None if no error has a theme."""
        plan = Plan.of([self.errors])
        return plan and replace(plan, moves=tuple(at + 1 for at in self._errors[plan.theme]))

    @property
    def drill(self) -> list[Puzzle]:
        """The costliest errors of the plan's theme that have a clear answer."""
        errors = [self.verdicts[number - 1] for number in self.plan.moves] if self.plan else []
        clear = sorted((error for error in errors if error.is_clear), key=lambda error: -error.cost)
        return [error.as_puzzle() for error in clear[:_DRILL_PUZZLES]]

    @property
    def puzzles(self) -> list[Puzzle]:
        """The moves to practise: the episodes' key errors or else the blunders, and the `drill`."""
        keys = sorted(episode.key_move - 1 for episode in self.episodes if episode.key_move)
        blunders = collapses([at for at in self.mistakes if self.grades[at] is Grade.BLUNDER])
        errors = (self.verdicts[place] for place in keys or blunders)
        return [*(error.as_puzzle() for error in errors if error.is_clear), *self.drill]

    def __repr__(self) -> str:
        return f"<Review of {len(self.verdicts):,} moves: accuracy {self.accuracy:.1f}>"

    def to_json(self) -> dict[str, Any]:
        """The fields of `tui2048 review --json`."""
        game, turn = self.game, self.turning_point
        is_usual = self.judge is None or has_levels(self.judge.rules)
        return {
            **({} if game is None else {"score": game.score, "board": list(game.board.tiles)}),
            "seconds": None if game is None else game.notes.seconds,
            "accuracy": self.accuracy,
            "accuracy_scale": self.scale,
            "level": level_json(self.pupil) if is_usual else None,
            **self.story.to_json(),
            "plan": self.plan and self.plan.to_json(),
            "exact": self.is_exact,
            "skill": self.skill,
            "luck": self.luck,
            "in_chances": self.in_chances,
            "turning_point": None if turn is None else turn + 1,
            "themes": {theme.value: count for theme, count in self.themes.items()},
            "counts": {grade.value: count for grade, count in self.counts.items()},
            "moves": [self._move_json(place, is_usual) for place in range(len(self.verdicts))],
        }

    def _move_json(self, place: int, is_usual: bool) -> dict[str, Any]:
        verdict = self.verdicts[place]
        reason = verdict.reason
        return {
            "number": place + 1,
            "played": verdict.played.label,
            "seconds": self.seconds[place],
            **advice_json(verdict.advice, self.pupil),
            **move_json(verdict.advice, verdict.played),
            "luck": self._luck(verdict),
            "reason": reason and reason.text,
            "theme": reason and reason.theme.value,
            "cells": list(reason.cells if reason else ()) if is_usual else None,
            **_agents_json(verdict),
        }


def _agents_json(verdict: Verdict) -> dict[str, Any]:
    """The fields of a move that give the agent's own view, and not the person's."""
    analysis, chances = verdict.advice.analysis, verdict.advice.chances
    if verdict.advice.is_personal:
        from tui2048.agents.coach.estimate import rough_chances

        chances = rough_chances(analysis)
    assert analysis.best is not None
    best, played = analysis.moves[analysis.best], analysis.moves[verdict.played]
    return {
        "best": analysis.best.label,
        "loss": max(0.0, best.value - played.value),
        "share": analysis.share_lost(verdict.played),
        "exact": analysis.exact,
        "target": chances and chances.target,
        "chance": chances and chances.moves[verdict.played],
        "best_chance": chances and max(chances.moves.values()),
    }
