"""What a board holds for a person of some level: their chances, and a move in their own style."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import lru_cache
from math import log
from typing import TYPE_CHECKING

from tui2048.agents.amateur.levels import LEAST_DANGER, LEVELS, PEOPLE, SAFE, target_of
from tui2048.agents.amateur.styles import STYLES, Style
from tui2048.agents.base import Analysis
from tui2048.engine.board import Board, Direction

from .forcing import is_forced

if TYPE_CHECKING:
    from tui2048.agents.amateur.chances import ChanceModel

#: How much the coach's view counts in the advice, beside habits that weigh about 3 in all.
_ADVICE_INSIGHT = 20.0
#: What the advice holds against pulling tiles off the anchor row, beyond those habits.
_LEAVING_THE_ROW = 7.0


@dataclass(frozen=True)
class Outlook:
    """One board, as it stands for a person."""

    #: The level that the chances are for. It is above the person's once their tiles outgrow that.
    level: int
    target: int
    #: How often a player of that level makes the target after each legal move.
    chances: Mapping[Direction, float]
    #: How often they play each move.
    odds: Mapping[Direction, float]
    style: Style
    #: A sound move, and of those the one that a corner player would like best.
    advice: Direction

    @property
    def standing(self) -> float:
        """The chance before the move is chosen."""
        return sum(self.odds[move] * chance for move, chance in self.chances.items())


def outlook_of(analysis: Analysis, level: int) -> Outlook | None:
    """The outlook on a board that the coach has analysed; None past every level's reach."""
    board, moves = analysis.board, list(analysis.moves)
    known = level_in_reach(level, board)
    if not moves or known is None:
        return None
    level = known
    style, features, odds, chances = _assessed(board, level)
    target = target_of(level, board.top_tile)
    advice = advice_for(analysis, style, features, target)
    return Outlook(
        level, target, {m: chances[m] for m in moves}, {m: odds[m] for m in moves}, style, advice
    )


def standing_on(board: Board, level: int) -> float:
    """How often a player makes their target from a board that is in their level's reach."""
    *_, odds, chances = _assessed(board, level)
    return sum(each * chance for each, chance in zip(odds, chances, strict=True))


def level_in_reach(level: int, board: Board) -> int | None:
    """The person's level or, if its model does not know the board's target, the first that does."""
    return next((each for each in LEVELS if each >= max(level, board.top_tile)), None)


def safety(value: float) -> float:
    """The coach's value of a move as log-odds, in which like differences matter alike."""
    return log((value + LEAST_DANGER) / max(SAFE - value, LEAST_DANGER))


def advice_for(
    analysis: Analysis, style: Style, features: Sequence[Sequence[float]], target: int
) -> Direction:
    """The move that a corner player would choose who had the coach's insight."""
    assert analysis.best is not None
    if analysis.exact:
        return analysis.best

    def liking(move: Direction) -> float:
        habits = sum(a * b for a, b in zip(PEOPLE[:-1], features[move], strict=False))
        habits -= _LEAVING_THE_ROW * (move == style.from_row)
        return habits + _ADVICE_INSIGHT * safety(analysis.moves[move].value)

    # A network is in no hurry to merge, but a person should take a sure win.
    tile, alive = (
        min(target, analysis.board.variant.goal),
        [m for m in analysis.moves if analysis.moves[m].value],
    )
    if analysis.board.top_tile < tile:
        made = [move for move in alive if analysis.moves[move].board.top_tile >= tile]
        folding = [
            m
            for m in alive
            if analysis.moves[m].reward and is_forced(analysis.moves[m].board, tile, 0)
        ]
        alive = made or folding or alive
    return max(alive, key=liking, default=analysis.best)


@lru_cache(maxsize=4)
def _assessed(
    board: Board, level: int
) -> tuple[Style, list[list[float]], list[float], list[float]]:
    """The style, and each direction's features, odds and chance. A review asks twice."""
    sight, chances = chance_model(level).assess(board)
    return STYLES[sight["style"]], sight["features"].tolist(), sight["odds"].tolist(), chances


@lru_cache(maxsize=2)
def chance_model(level: int) -> ChanceModel:
    """The bundled model of a level."""
    from tui2048.agents.amateur.agent import bundled_model
    from tui2048.agents.amateur.chances import ChanceModel

    return ChanceModel(bundled_model(f"amateur-{level}"))
