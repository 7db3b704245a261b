"""An agent's odds of reaching the next goal tile, from rollouts."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from time import monotonic

from tui2048.agents.base import Agent, Stop
from tui2048.engine.board import Board, Direction
from tui2048.engine.game import Game

#: Refining ends at either, so that a hint left on the screen costs nothing.
MOST_ROLLOUTS = 1024
MOST_SECONDS = 10.0
_REPORT_SECONDS = 0.15


@dataclass(frozen=True)
class Odds:
    goal: int
    reached: int
    rollouts: int

    @property
    def chance(self) -> float:
        return self.reached / self.rollouts


def next_goal(board: Board) -> int | None:
    """The winning tile, and after that the next larger one; None at the largest."""
    variant = board.variant
    return next((tile for tile in variant.goals if variant.goal <= tile > board.top_tile), None)


def refine_each(
    agent: Agent, board: Board, moves: Sequence[Direction], stop: Stop, most: int | None = None
) -> Iterator[dict[Direction, Odds]]:
    """Ever surer odds. A rollout plays one of the moves, and then the agent's quickest play."""
    if (goal := next_goal(board)) is None or not moves:
        return
    play, group = agent.quick_player(board.variant)
    began = reported = monotonic()
    reached, rollouts = dict.fromkeys(moves, 0), 0
    while rollouts < (most or MOST_ROLLOUTS) and monotonic() < began + MOST_SECONDS:
        games = ([_after(board, move, rollouts + n) for n in range(group)] for move in moves)
        if not all(ends := [play(own, stop, goal) for own in games]):
            break
        for move, outcomes in zip(moves, ends, strict=True):
            reached[move] += sum(outcome.top_tile >= goal for outcome in outcomes)
        rollouts += group
        if monotonic() > reported + _REPORT_SECONDS:
            reported = monotonic()
            yield {move: Odds(goal, reached[move], rollouts) for move in moves}
    if rollouts:
        yield {move: Odds(goal, reached[move], rollouts) for move in moves}


def _after(board: Board, move: Direction, number: int) -> Game:
    first = Game(seed=2 * number, board=board)
    first.move(move)
    return Game(seed=2 * number + 1, board=first.board)
