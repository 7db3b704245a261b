"""A hint in full: the best move, each move's chance, and the reason."""

import threading
from dataclasses import dataclass
from typing import Any

from tui2048.agents.base import Agent, Analysis, Stop
from tui2048.engine.board import Board

from . import chances, odds
from .chances import Chances
from .reasons import explain, reason
from .ties import is_as_good, ties

#: The most time that a command spends on rollouts for one hint.
ROLLOUT_SECONDS = 1.0


@dataclass(frozen=True)
class Advice:
    analysis: Analysis
    chances: Chances | None

    @classmethod
    def of(cls, agent: Agent, board: Board, rollouts: int = 0) -> "Advice":
        """Where the chances are not known, each move gets up to so many rollouts."""
        analysis = agent.analyse(board)
        if (known := chances.known(agent, analysis)) is None and rollouts:
            timer = threading.Timer(ROLLOUT_SECONDS, (stop := Stop()).set)
            agent.quick_player(board.variant)  # It may have to compile.
            timer.start()
            try:
                *_, known = None, *chances.refining(agent, analysis, stop, rollouts)
            finally:
                timer.cancel()
        return cls(analysis, known)

    def to_json(self) -> dict[str, Any]:
        analysis, known = self.analysis, self.chances
        fields = analysis.to_json()
        for move in analysis.moves:
            why = None if is_as_good(analysis, move) else explain(analysis, move)
            fields["moves"][move.label] |= {
                "chance": known and known.moves.get(move),
                "reason": why and why.text,
                "theme": why and why.theme.value,
            }
        return fields | {
            "target": known.target if known else odds.next_goal(analysis.board),
            "chance_exact": known is not None and known.exact,
            "rollouts": known.rollouts if known else 0,
            "ties": [move.label for move in ties(analysis)],
            "reason": reason(analysis),
            "agent": analysis.credit.agent,
            "model": analysis.model,
            "source": analysis.source,
            "unit": analysis.unit,
        }
