"""Two networks that pass the board between them."""

from collections.abc import Sequence
from functools import partial
from typing import TYPE_CHECKING

from tui2048.engine.board import Board
from tui2048.engine.game import Game
from tui2048.engine.rules import Variant

from ..base import Agent, Analysis, Made, Outcome, Player, Stop, merges_wanted
from .handover import is_late
from .search import SelectiveAgent

if TYPE_CHECKING:
    from ..tables.held import Held
    from .search import Leg


class Relay(Agent):
    """It goes by the model that it last asked. The late one is loaded when it is first needed."""

    def __init__(self, early: SelectiveAgent, late: SelectiveAgent) -> None:
        self._early, self._late = early, late
        self.name, self.limit, self.plays_in_kernel = early.name, early.limit, early.plays_in_kernel
        self._credit(early)

    def _credit(self, agent: Agent) -> None:
        self.model, self.unit = agent.model, agent.unit

    def serving(self, board: Board) -> SelectiveAgent:
        return self._late if is_late(board) else self._early

    def prepare(self, variant: Variant) -> None:
        self._early.prepare(variant)
        self._credit(self._early)

    def analyse(self, board: Board, stop: Stop | None = None) -> Analysis:
        analysis = (agent := self.serving(board)).analyse(board, stop)
        self._credit(agent)
        return analysis

    def glance(self, board: Board) -> float:
        return self.serving(board).glance(board)

    def quick_player(self, variant: Variant) -> tuple[Player, int]:
        return self._early.quick_player(variant)

    def players_holding(self, variant: Variant, threads: int, held: "Held") -> list[Player]:
        both = self._early, self._late
        legs = (each.players_holding(variant, threads, held, hands_over=True) for each in both)
        return [partial(_play, early, late) for early, late in zip(*legs, strict=True)]


def _play(early: "Leg", late: "Leg", games: Sequence[Game], stop: Stop, goal: int) -> list[Outcome]:
    (game,) = games
    (tile, wanted), since = merges_wanted(game.board, goal), Made.on(game.board, 0, 0)
    while True:
        ends = (late if is_late(since.board) else early)(games, stop, goal, since)
        if not ends or not isinstance(ends[0], Made) or ends[0].board.times_made(tile) >= wanted:
            return ends
        since = ends[0]
