"""A hint in full, as the commands give it: the advice, and the agent's own view beside it."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

from tui2048.agents.amateur.levels import has_levels, target_of
from tui2048.agents.base import Chances
from tui2048.agents.coach.stages import is_last_stage
from tui2048.engine.board import Board, Direction
from tui2048.records.form import Pupil
from tui2048.roster.choice import BEST

from .advice import Advice
from .judge import Judge
from .rollouts import within_a_second


@dataclass(frozen=True)
class Hint:
    """All that `tui2048 hint` has to say about a board."""

    advice: Advice
    #: The advice by the agent's own standard. It differs from `advice` only when that is for a
    #: person's level.
    agents: Advice
    #: The agent's chances from quick games, if it knows none itself. They are shown, but don't
    #: decide the advice.
    rollouts: Chances | None
    pupil: Pupil | None

    @classmethod
    def ask(cls, judge: Judge, board: Board, rollouts: int = 0) -> Hint:
        """The hint for a board.

        If the agent's chances are not known, each move gets up to `rollouts` games.
        """
        advice = judge.advise(board)
        agents = judge.agents_advice(board) if advice.is_personal else advice
        is_wanted = rollouts and needs_rollouts(agents)
        played = within_a_second(judge.agent, board, rollouts) if is_wanted else None
        return cls(advice, agents, played, judge.pupil)

    def to_json(self) -> dict[str, Any]:
        """The fields of `tui2048 hint --json`."""
        advice, analysis = self.advice, self.agents.analysis
        chances = self.agents.chances or self.rollouts
        fields, is_usual = analysis.to_json(), has_levels(advice.board.variant)
        for move in analysis.moves:
            against = advice.against(move)
            fields["moves"][move.label] |= {
                "chance": chances and chances.moves.get(move),
                **move_json(advice, move),
                "reason": against and against.text,
                "theme": against and against.theme.value,
            }
        return fields | {
            "target": self.agents.target,
            "chance_exact": chances is not None and chances.exact,
            "rollouts": chances.rollouts if chances else 0,
            "ties": [move.label for move in analysis.ties],
            "reason": advice.reason and advice.reason.text,
            "cells": list(advice.reason.cells if advice.reason else ()) if is_usual else None,
            "level": level_json(self.pupil) if is_usual else None,
            **advice_json(advice, self.pupil),
            "agent": analysis.credit.agent,
            "model": analysis.model,
            "source": analysis.source,
            "unit": analysis.unit,
        }


def needs_rollouts(advice: Advice) -> bool:
    """Whether a board has no chances, and quick play would give the agent's.

    The coach's quick play has no tables, and so says nothing of a board that needs one.
    """
    needs_table = advice.analysis.exact or is_last_stage(advice.board)
    return advice.chances is None and not (needs_table and advice.analysis.credit.agent == "coach")


def level_json(pupil: Pupil | None) -> int | str:
    """The field `level`, in the usual game."""
    return BEST if pupil is None else pupil.level


def advice_json(advice: Advice, pupil: Pupil | None) -> dict[str, Any]:
    """The fields that a hint and each move of a review have about their board."""
    board = advice.board
    target = pupil and target_of(pupil.target, board.top_tile)
    return {
        "advice": None if advice.move is None else advice.move.label,
        "standard": advice.standard.name,
        "forced": bool(advice.forcing),
        "your_target": target if has_levels(board.variant) else None,
    }


def move_json(advice: Advice, move: Direction) -> dict[str, Any]:
    """The fields that a hint and a review both have about a move."""
    has_figure = move in advice.figures
    return {
        "your_chance": advice.figures[move] if advice.is_personal else None,
        "cost": advice.cost(move) if has_figure else None,
        "grade": advice.grade(move).value if has_figure else None,
    }
