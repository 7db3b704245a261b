"""Each move's chance of the target tile: from a table, from the network's value, or by rollouts."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from itertools import accumulate
from typing import TYPE_CHECKING

from tui2048.agents.base import Agent, Analysis, Stop
from tui2048.engine.board import Board, Direction
from tui2048.engine.rules import USUAL

from . import estimate, odds
from .estimate import STAGE

if TYPE_CHECKING:
    from tui2048.agents.coach.agent import Coach

_LAST_STAGE_TILE = 16384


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


def known(agent: Agent, analysis: Analysis, stop: Stop | None = None) -> Chances | None:
    """The chances, if they take no rollouts."""
    board, coach = analysis.board, as_coach(agent, analysis.board)
    target = odds.next_goal(board)
    if coach is None or target is None or analysis.best is None or analysis.target == target:
        return Chances.in_table(analysis)
    if (perfect := coach.perfect_chances(board, target)) is not None:
        return Chances.in_table(perfect)
    if not is_estimated(coach, board) or (analysis.exact and analysis.target is None):
        return Chances.in_table(analysis)
    if (table := Chances.in_table(analysis)) is not None:
        if is_last_stage(board) and not estimate.is_telling(board, max(table.moves.values())):
            return table
        rest = estimate.after_merge(board, table.target, target)
        chances = {move: rest * each for move, each in table.moves.items()}
    elif not is_last_stage(board):
        chances = _estimated(coach, analysis, target, stop or Stop())
    elif not (chances := _by_solving(analysis, stop)):
        return None
    made = [move for move, each in analysis.moves.items() if each.board.top_tile >= target]
    return Chances(target, chances | dict.fromkeys(made, 1.0))


def refining(
    agent: Agent, analysis: Analysis, stop: Stop, rollouts: int | None = None
) -> Iterator[Chances]:
    """Ever surer chances, by rollouts."""
    if lacks_table(agent, analysis):
        return
    for each in odds.refine_each(agent, analysis.board, list(analysis.moves), stop, rollouts):
        first = next(iter(each.values()))
        shares = {move: own.chance for move, own in each.items()}
        yield Chances(first.goal, shares, rollouts=first.rollouts)


def is_last_stage(board: Board) -> bool:
    """Whether one more 512 makes 32768 or a larger tile. Only an exact table can value that."""
    is_usual = board.variant.board_key == USUAL.board_key and board.top_tile >= _LAST_STAGE_TILE
    return is_usual and (board.times_made(STAGE) + 1) * STAGE == 2 * board.top_tile


def lacks_table(agent: Agent, analysis: Analysis) -> bool:
    """Whether the coach has searched a board of the last stage."""
    board = analysis.board
    return not analysis.exact and is_last_stage(board) and as_coach(agent, board) is not None


def as_coach(agent: Agent, board: Board) -> Coach | None:
    """The coach, if that is who plays this board."""
    agent = agent.serving(board.variant)
    if agent.name != "coach":
        return None
    from tui2048.agents.coach.agent import Coach

    return agent if isinstance(agent, Coach) else None


def is_estimated(coach: Coach, board: Board) -> bool:
    """Whether `estimate` is true of the network that has a board, and of its rules."""
    rules = board.variant
    is_usual = (rules.board_key, rules.large_spawn) == (USUAL.board_key, USUAL.large_spawn)
    return is_usual and coach.network_for(board) in estimate.MODELS


def _estimated(coach: Coach, analysis: Analysis, target: int, stop: Stop) -> dict[Direction, float]:
    """Each move's estimated chance, which is never above that of a move ranked higher."""
    own = estimate.of_moves(coach, analysis, target, stop)
    return dict(zip(own, accumulate(own.values(), min), strict=True))


def _by_solving(analysis: Analysis, stop: Stop | None) -> dict[Direction, float]:
    """Each move's chance in the last stage, from a small solve; empty if none can be trusted."""
    from tui2048.agents.tables import holes

    solved = holes.analyse(analysis.board, stop)
    table = None if solved is None else Chances.in_table(solved)
    if table is None or analysis.best is None:
        return {}
    if not estimate.is_telling(analysis.board, table.moves.get(analysis.best, 0.0)):
        return {}
    return {move: estimate.with_shifting(each) for move, each in table.moves.items()}
