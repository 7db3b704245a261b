"""An agent that hands each board to another, chosen for the board's rules."""

from collections.abc import Callable
from functools import cache

from tui2048.engine.board import Board
from tui2048.engine.rules import Variant

from .base import Agent, Analysis, Player, Stop


class Delegate(Agent):
    """It goes by the name, model and unit of the agent that it last asked."""

    def __init__(self, agent_for: Callable[[Variant], Agent], first: Variant) -> None:
        self._agent_for = cache(agent_for)
        self._latest = self._agent_for(first)
        self._mirror()

    def serving(self, variant: Variant) -> Agent:
        return self._agent_for(variant)

    def _turn_to(self, variant: Variant) -> Agent:
        self._latest = self._agent_for(variant)
        return self._latest

    def _mirror(self) -> None:
        agent = self._latest
        self.name, self.model, self.unit = agent.name, agent.model, agent.unit
        self.limit, self.side_by_side = agent.limit, agent.side_by_side

    @property
    def source(self) -> str:
        return self._latest.source

    def __str__(self) -> str:
        return str(self._latest)

    def analyse(self, board: Board, stop: Stop | None = None) -> Analysis:
        analysis = self._turn_to(board.variant).analyse(board, stop)
        self._mirror()
        return analysis

    def glance(self, board: Board) -> float | None:
        return self._turn_to(board.variant).glance(board)

    def prepare(self, variant: Variant) -> None:
        self._turn_to(variant).prepare(variant)
        self._mirror()

    def players(self, variant: Variant, threads: int) -> list[Player]:
        players = self._turn_to(variant).players(variant, threads)
        self._mirror()
        return players

    def quick_player(self, variant: Variant) -> tuple[Player, int]:
        return self._turn_to(variant).quick_player(variant)
