"""Who grades the moves."""

from dataclasses import replace

from tui2048.agents.base import Limit, Stop
from tui2048.engine.board import Board, Direction
from tui2048.engine.rules import Variant
from tui2048.services.roster import AgentChoice
from tui2048.storage import catalogue

from .grading import THRESHOLDS, Grade, Verdict

#: Each depth, and the share that a move must seem to lose before it is searched that deep.
_LADDER = {2: 0.0, 3: THRESHOLDS[Grade.INACCURACY], 4: THRESHOLDS[Grade.MISTAKE]}


class Judge:
    """By default the bundled coach, for which the scale was made; or else who gives hints.

    With no limit of its own it looks two moves ahead, looks deeper at a move that seems poor, and
    gives the kindest of its verdicts. So a move is called bad only if every search agrees.
    """

    def __init__(self, variant: Variant, choice: AgentChoice | None = None) -> None:
        choice = choice or AgentChoice()
        bundled = catalogue.bundled(variant.board_key)
        if choice.name is None and choice.model is None and bundled.is_file():
            choice = replace(choice, model=str(bundled))
        ladder = {0.0: choice.or_depth(2)}
        if choice.limit == Limit() and choice.name in (None, "ntuple", "expectimax"):
            ladder = {share: choice.or_depth(depth) for depth, share in _LADDER.items()}
        self._agents = {share: each.build(variant, threads=1) for share, each in ladder.items()}
        self.agent = self._agents[0.0]

    def prepare(self, variant: Variant) -> None:
        for agent in self._agents.values():
            agent.prepare(variant)

    def verdict(self, board: Board, played: Direction, stop: Stop | None = None) -> Verdict:
        verdicts: list[Verdict] = []
        for share, agent in self._agents.items():
            if all(earlier.share >= share for earlier in verdicts):
                verdicts.append(Verdict(agent.analyse(board, stop), played))
        return min(reversed(verdicts), key=lambda verdict: verdict.share)
