"""The two baselines, which need no compiled code."""

import random

from tui2048.engine.board import Board, Direction
from tui2048.engine.rules import Variant

from .base import Agent, Analysis, Stop
from .request import Request


class RandomAgent(Agent):
    """Plays any legal move with equal chance."""

    name = "random"
    unit = "random draw"

    def __init__(self, seed: int | None = None) -> None:
        self._random = random.Random(seed)

    def prepare(self, variant: Variant) -> None:
        """Draws nothing, so that a seed plays the same game whether or not this is called."""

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
