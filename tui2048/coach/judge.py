"""Who grades the moves."""

from dataclasses import replace
from typing import Protocol, runtime_checkable

from tui2048.agents.base import Analysis, Limit, Stop
from tui2048.engine.board import Board, Direction
from tui2048.engine.rules import Variant
from tui2048.services.roster import AgentChoice

from .grading import THRESHOLDS, Grade, Verdict

#: Each depth, and the share that a move must seem to lose before it is searched that deep.
_LADDER = {2: 0.0, 3: THRESHOLDS[Grade.INACCURACY], 4: THRESHOLDS[Grade.MISTAKE]}


@runtime_checkable
class Consulting(Protocol):
    """An agent with tables, which can also judge a move that they have no figure for."""

    def search(self, board: Board, stop: Stop | None = None) -> Analysis: ...


class Judge:
    """By default the coach, for which the scale was made. An exact verdict is final.

    With no limit of its own it looks two moves ahead, looks deeper at a move that seems poor, and
    gives the kindest of its verdicts. So a move is called bad only if every search agrees.
    """

    def __init__(self, variant: Variant, choice: AgentChoice | None = None) -> None:
        choice = choice or AgentChoice()
        if choice.name is None and choice.model is None:
            choice = replace(choice, name="coach")
        ladder = {0.0: choice.or_depth(2)}
        if choice.limit == Limit() and choice.name in (None, "coach", "ntuple", "expectimax"):
            ladder = {
                share: replace(choice, limit=Limit(depth)) for depth, share in _LADDER.items()
            }
        self._agents = {share: each.build(variant, threads=1) for share, each in ladder.items()}
        self.agent = self._agents[0.0]

    def prepare(self, variant: Variant) -> None:
        for agent in self._agents.values():
            agent.prepare(variant)

    def verdict(self, board: Board, played: Direction, stop: Stop | None = None) -> Verdict:
        verdicts: list[Verdict] = []
        for share, agent in self._agents.items():
            if all(earlier.share >= share for earlier in verdicts):
                analysis = agent.analyse(board, stop)
                if analysis.moves[played].unvalued and isinstance(agent, Consulting):
                    analysis = agent.search(board, stop)
                if analysis.exact:
                    return Verdict(analysis, played)
                verdicts.append(Verdict(analysis, played))
        return min(reversed(verdicts), key=lambda verdict: verdict.share)
