"""The advice for a person: their own chances, and a move in their own style."""

from __future__ import annotations

from dataclasses import replace
from functools import cache, lru_cache
from math import log
from operator import mul
from typing import TYPE_CHECKING

from tui2048.agents.amateur.levels import LEAST_DANGER, PEOPLE, SAFE, TEACHER, target_of
from tui2048.agents.base import Analysis, Chances, Credit, Source
from tui2048.engine.board import Board, Direction
from tui2048.records.form import Pupil

from .advice import Advice, advise

if TYPE_CHECKING:
    from tui2048.agents.amateur.chances import ChanceModel

#: A move is never advised if its `_safety` is this far below the safest move's.
_VETO = 0.6
#: In choosing by style, the weight of a move's `_safety`. The habits together weigh about 3.
_INSIGHT = 20.0
#: In choosing by style, the extra cost of pulling tiles off the anchor row.
_LEAVING_THE_ROW = 7.0
#: In a person's rate of their target, the model's own rate counts as this many games.
_MODELS_GAMES = 2
#: A first board. They all give nearly the same chance.
_OPENING = Board(bytes([0, 0, 0, 0, 0, 1, 0, 0, 0, 0, 0, 1, 0, 0, 0, 0]))
_TEACHERS = Credit("coach", TEACHER, "survival")


def advise_person(board: Board, pupil: Pupil) -> Advice | None:
    """The advice on a board of the usual game; None if no level has a chance to give."""
    if (level := pupil.level_for(board)) is None:
        return None
    seen, boost = chance_model(level).assess(board), _boost(pupil)
    analysis = Analysis.of(board, seen.values, seen.depth, _TEACHERS)
    chances = Chances(
        target_of(level, board.top_tile),
        {move: _boosted(seen.chances[move], boost) for move in analysis.moves},
        Source.FORM if pupil.tries else Source.LEVEL,
        level,
    )
    safety = {move: _safety(seen.values[move]) for move in analysis.moves}
    vetoed = [move for move in safety if safety[move] < max(safety.values()) - _VETO]

    def liking(move: Direction) -> float:
        habits: float = sum(map(mul, PEOPLE[:-1], seen.features[move]))
        penalty = _LEAVING_THE_ROW if move == seen.style.from_row else 0
        return habits - penalty + _INSIGHT * safety[move]

    odds = {move: seen.odds[move] for move in analysis.moves}
    return replace(advise(analysis, chances, liking, vetoed), odds=odds)


@lru_cache(maxsize=2)
def chance_model(level: int) -> ChanceModel:
    """The bundled model of a level."""
    from tui2048.agents.amateur.chances import ChanceModel
    from tui2048.agents.models.bundled import bundled_model

    return ChanceModel(bundled_model(f"amateur-{level}"))


def _safety(value: float) -> float:
    """The coach's value of a move as log-odds, so that a difference means the same on safe and on
    dangerous boards.
    """
    return log((value + LEAST_DANGER) / max(SAFE - value, LEAST_DANGER))


@cache
def _boost(pupil: Pupil) -> float:
    """The factor on a model's odds that makes its first chance the person's own recent rate."""
    if not pupil.tries:
        return 1.0
    usual = max(chance_model(pupil.target).assess(_OPENING).chances)
    rate = (pupil.made + _MODELS_GAMES * usual) / (pupil.tries + _MODELS_GAMES)
    return rate / (1 - rate) * (1 - usual) / usual


def _boosted(chance: float, boost: float) -> float:
    return boost * chance / (boost * chance + 1 - chance)
