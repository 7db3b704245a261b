"""An agent's odds of reaching the next goal tile, from rollouts."""

from collections.abc import Iterator
from dataclasses import dataclass
from time import monotonic

from tui2048.agents.base import Agent, Analysis, Stop
from tui2048.engine.board import Board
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


def refine(agent: Agent, analysis: Analysis, stop: Stop) -> Iterator[Odds]:
    """Ever surer odds. Each rollout plays the best move, and then the agent's quickest play.

    There are none where the analysis gives chances by itself.
    """
    if analysis.best is None or analysis.target or (goal := next_goal(analysis.board)) is None:
        return
    play, group = agent.quick_player(analysis.board.variant)
    began = reported = monotonic()
    reached = rollouts = 0
    while rollouts < MOST_ROLLOUTS and monotonic() < began + MOST_SECONDS:
        games = [_after_best(analysis, rollouts + number) for number in range(group)]
        if not (outcomes := play(games, stop, goal)):
            return
        reached += sum(outcome.top_tile >= goal for outcome in outcomes)
        rollouts += len(outcomes)
        if monotonic() > reported + _REPORT_SECONDS:
            reported = monotonic()
            yield Odds(goal, reached, rollouts)
    yield Odds(goal, reached, rollouts)


def _after_best(analysis: Analysis, number: int) -> Game:
    assert analysis.best is not None
    first = Game(seed=2 * number, board=analysis.board)
    first.move(analysis.best)
    return Game(seed=2 * number + 1, board=first.board)
