"""An agent's chances of the next goal tile, from quick games that it plays on from each move."""

import threading
from collections.abc import Iterator
from time import monotonic

from tui2048.agents.base import Agent, Chances, Source, Stop, next_goal
from tui2048.engine.board import Board, Direction
from tui2048.engine.game import Game

#: Rollouts stop at this number or this time, so that a hint left on the screen uses no processor.
MOST_ROLLOUTS, MOST_SECONDS = 1024, 10.0
#: The most time that a command spends on the rollouts of one hint.
_COMMAND_SECONDS = 1.0
_REPORT_SECONDS = 0.15


def refining(agent: Agent, board: Board, stop: Stop, most: int | None = None) -> Iterator[Chances]:
    """Give the chances again and again as more rollouts finish.

    A rollout plays one of the moves, and then the agent's quickest play.
    """
    moves = board.legal_moves
    if (goal := next_goal(board)) is None or not moves:
        return
    play, group = agent.quick_player(board.variant)
    began = reported = monotonic()
    reached, rollouts = dict.fromkeys(moves, 0), 0

    def so_far() -> Chances:
        shares = {move: count / rollouts for move, count in reached.items()}
        return Chances(goal, shares, Source.ROLLOUTS, rollouts=rollouts)

    while rollouts < (most or MOST_ROLLOUTS) and monotonic() < began + MOST_SECONDS:
        games = ([_after(board, move, rollouts + n) for n in range(group)] for move in moves)
        if not all(ends := [play(of_move, stop, goal) for of_move in games]):
            break
        for move, outcomes in zip(moves, ends, strict=True):
            reached[move] += sum(outcome.top_tile >= goal for outcome in outcomes)
        rollouts += group
        if monotonic() > reported + _REPORT_SECONDS:
            reported = monotonic()
            yield so_far()
    if rollouts:
        yield so_far()


def within_a_second(agent: Agent, board: Board, most: int) -> Chances | None:
    """The chances from up to `most` rollouts of each move; None if none ends in time."""
    # Any compiling is done now, so that it does not use up the time.
    agent.quick_player(board.variant)
    timer = threading.Timer(_COMMAND_SECONDS, (stop := Stop()).set)
    timer.start()
    try:
        return [None, *refining(agent, board, stop, most)][-1]
    finally:
        timer.cancel()


def _after(board: Board, move: Direction, number: int) -> Game:
    first = Game(seed=2 * number, board=board)
    first.move(move)
    return Game(seed=2 * number + 1, board=first.board)
