"""The two baselines. Their hints need no compiled code."""

import random

from tui2048.engine.board import Board, Direction
from tui2048.engine.game import Game
from tui2048.engine.rules.variant import Variant
from tui2048.engine.support.checks import whole

from .base import NO_GOAL, Agent, Analysis, Player, Stop
from .request import Request


class RandomAgent(Agent):
    """Plays any legal move with equal chance."""

    name = "random"
    unit = "random draw"
    side_by_side = 256

    def __init__(self, seed: int | None = None) -> None:
        self._random = random.Random(None if seed is None else whole("The seed", seed))

    def prepare(self, variant: Variant) -> None:
        """Do nothing. Analysing a board would use up random numbers, and change a seeded game."""

    def players(self, variant: Variant, threads: int) -> list[Player]:
        """One player, since its games are too short for a second thread to help."""
        from .guides.random_play import play_randomly

        stopped = Stop()
        stopped.set()
        # A game is played now, so that compiling is not counted as playing time.
        play_randomly([Game(variant, 0)], stopped, NO_GOAL)
        return [play_randomly]

    def analyse(self, board: Board, stop: Stop | None = None) -> Analysis:
        draws = [self._random.random() for _ in Direction]
        return Analysis.of(board, draws, credit=self.credit(board.variant))


class GreedyAgent(Agent):
    """Plays the move that scores most at once."""

    name = "greedy"
    unit = "points now"

    def analyse(self, board: Board, stop: Stop | None = None) -> Analysis:
        rewards = [board.slide(direction)[1] for direction in Direction]
        return Analysis.of(board, rewards, credit=self.credit(board.variant))


def build_random(request: Request) -> Agent:
    return RandomAgent(request.seed)


def build_greedy(request: Request) -> Agent:
    return GreedyAgent()
