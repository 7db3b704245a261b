"""Two networks, one after the other.

The one that steers into the block learns almost only from late boards, and misjudges the games
that most people play. So the general network has the board until its large tiles need arranging.
"""

from collections.abc import Sequence
from functools import partial
from typing import TYPE_CHECKING

from tui2048.engine.board import Board
from tui2048.engine.game import Game
from tui2048.engine.rules import Variant

from ..base import Agent, Analysis, Made, Outcome, Player, Stop, merges_wanted
from .search import SelectiveAgent

if TYPE_CHECKING:
    from ..tables.held import Held
    from .search import Leg

#: From this tile on, the late network has the board.
HANDOVER = 4096


class Relay(Agent):
    """It goes by the model that it last asked. The late one is loaded when it is first needed."""

    def __init__(self, early: SelectiveAgent, late: SelectiveAgent) -> None:
        self._early, self._late = early, late
        self.name, self.limit, self.plays_in_kernel = early.name, early.limit, early.plays_in_kernel
        self._credit(early)

    def _credit(self, agent: Agent) -> None:
        self.model, self.unit = agent.model, agent.unit

    def serving(self, board: Board) -> SelectiveAgent:
        return self._late if board.top_tile >= HANDOVER else self._early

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
        legs = (each.players_holding(variant, threads, held) for each in (self._early, self._late))
        return [partial(_play, early, late) for early, late in zip(*legs, strict=True)]


def _play(
    early: Player, late: "Leg", games: Sequence[Game], stop: Stop, goal: int
) -> list[Outcome]:
    (game,) = games
    if game.board.top_tile >= HANDOVER:
        return late(games, stop, goal)
    if merges_wanted(game.board, goal)[0] <= HANDOVER:
        return early(games, stop, goal)
    ends = early(games, stop, HANDOVER)
    return late(games, stop, goal, ends[0]) if ends and isinstance(ends[0], Made) else ends
