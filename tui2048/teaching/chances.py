"""Each move's chance of the target tile: from a table, from the network's value, or by rollouts."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from itertools import accumulate
from typing import TYPE_CHECKING

from tui2048.agents.base import Agent, Analysis, Stop
from tui2048.engine.board import Board, Direction

from . import estimate, odds
from .estimate import Calibration

if TYPE_CHECKING:
    from tui2048.agents.coach.agent import Coach


@dataclass(frozen=True)
class Chances:
    """The chance of a tile after each move, and whose it is."""

    target: int
    #: A table that can't value a move leaves it out.
    moves: Mapping[Direction, float]
    exact: bool = False
    #: For each move, where the chances come from them.
    rollouts: int = 0
    #: Where they are a person's and not an agent's: the level of that person.
    level: int | None = None

    @classmethod
    def in_table(cls, analysis: Analysis) -> Chances | None:
        if analysis.target is None:
            return None
        moves = {move: each.value for move, each in analysis.moves.items() if not each.unvalued}
        return cls(analysis.target, moves, exact=True)


def known(agent: Agent, analysis: Analysis) -> Chances | None:
    """The chances, if they take no rollouts."""
    board, coach = analysis.board, as_coach(agent, analysis.board)
    target = odds.next_goal(board)
    if coach is None or target is None or analysis.best is None or analysis.target == target:
        return Chances.in_table(analysis)
    if (perfect := coach.perfect_chances(board, target)) is not None:
        return Chances.in_table(perfect)
    calibration = calibration_of(coach, board)
    if calibration is None or (analysis.exact and analysis.target is None):
        return Chances.in_table(analysis)
    chances = _estimated(coach, calibration, analysis, target)
    made = [move for move, each in analysis.moves.items() if each.board.top_tile >= target]
    return Chances(target, chances | dict.fromkeys(made, 1.0))


def refining(
    agent: Agent, analysis: Analysis, stop: Stop, rollouts: int | None = None
) -> Iterator[Chances]:
    """Ever surer chances, by rollouts."""
    for each in odds.refine_each(agent, analysis.board, list(analysis.moves), stop, rollouts):
        first = next(iter(each.values()))
        shares = {move: own.chance for move, own in each.items()}
        yield Chances(first.goal, shares, rollouts=first.rollouts)


def as_coach(agent: Agent, board: Board) -> Coach | None:
    """The coach, if that is who plays this board."""
    agent = agent.serving(board.variant)
    if agent.name != "coach":
        return None
    from tui2048.agents.coach.agent import Coach

    return agent if isinstance(agent, Coach) else None


def calibration_of(coach: Coach, board: Board) -> Calibration | None:
    return estimate.serving(coach.network_for(board), board.variant)


def _estimated(
    coach: Coach, calibration: Calibration, analysis: Analysis, target: int
) -> dict[Direction, float]:
    board = analysis.board
    chance = calibration.at(board, target)
    if (table := Chances.in_table(analysis)) is None:
        # The curve is rough at its foot, where the risk sets a firm limit.
        first = analysis.ranked[0][1]
        scale = min(1.0, (1 - first.risk) / max(chance(first.value), 1e-9))
        own = {move: min(scale * chance(m.value), 1 - m.risk) for move, m in analysis.ranked}
        return dict(zip(own, accumulate(own.values(), min), strict=True))
    rest = calibration.after_merge(board, table.target, target)
    chances = {move: rest * each for move, each in table.moves.items()}
    if len(chances) < len(analysis.moves):
        # A move that the table leaves out is worth no more than the one that it prefers.
        searched, top = coach.search(board).moves, max(chances.values())
        chances = {move: min(top, chance(each.value)) for move, each in searched.items()} | chances
    return chances
