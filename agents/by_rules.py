"""An agent that hands each board to another, chosen for the board's rules."""

from collections.abc import Callable
from functools import cache

from tui2048.engine.board import Board, Direction
from tui2048.engine.game import Game
from tui2048.engine.rules.variant import Variant

from .base import Agent, Analysis, Chances, Credit, LoadingAgent, Player, Stop


class ByRules(LoadingAgent):
    """Hands each board to the agent for its rules, which is made when first needed.

    It takes its name and its limit from the agent for the rules that it is given.
    """

    def __init__(self, agent_for: Callable[[Variant], Agent], rules: Variant) -> None:
        self._agent_for, self.rules = cache(agent_for), rules
        first = self.serving(rules)
        self.name, self.limit = first.name, first.limit

    def serving(self, rules: Variant) -> Agent:
        return self._agent_for(rules)

    def credit(self, rules: Variant) -> Credit:
        return self.serving(rules).credit(rules)

    def analyse(self, board: Board, stop: Stop | None = None) -> Analysis:
        return self.serving(board.variant).analyse(board, stop)

    def move_in(self, game: Game, analysis: Analysis) -> Direction | None:
        return self.serving(game.variant).move_in(game, analysis)

    def chances_of(self, analysis: Analysis, stop: Stop | None = None) -> Chances | None:
        return self.serving(analysis.board.variant).chances_of(analysis, stop)

    def glance(self, board: Board) -> float | None:
        return self.serving(board.variant).glance(board)

    def prepare(self, variant: Variant) -> None:
        self.serving(variant).prepare(variant)

    def players(self, variant: Variant, threads: int) -> list[Player]:
        return self.serving(variant).players(variant, threads)

    def quick_player(self, variant: Variant) -> tuple[Player, int]:
        return self.serving(variant).quick_player(variant)
