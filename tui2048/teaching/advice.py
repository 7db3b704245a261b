"""A hint in full: the move to play, each move's chance, and the reason."""

import threading
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

from tui2048.agents.amateur.levels import has_levels, target_of
from tui2048.agents.base import Agent, Analysis, Stop
from tui2048.engine.board import Board, Direction
from tui2048.engine.rules import Variant
from tui2048.services.choice import BEST, AgentChoice
from tui2048.services.roster import build_agent

from . import chances, odds
from .chances import Chances
from .level import level_for
from .outlook import Outlook, outlook_of, safety
from .reasons import Reason, why_not
from .themes import Theme
from .ties import is_as_good, ties

#: The most time that a command spends on rollouts for one hint.
ROLLOUT_SECONDS = 1.0
#: The coach finds a move worse than another once its `safety` is lower by this much.
_WORSE = 0.1
#: Two of a person's chances tie within this.
_TIE = 0.005
#: The chance that a move must cost for a hint to speak against it.
_WORTH_A_WORD = 0.02


@dataclass(frozen=True)
class Advice:
    """What the coach, or another agent, has to say about one board."""

    analysis: Analysis
    #: The agent's own, where they are known.
    chances: Chances | None = None
    #: The person's, where they are coached at a level.
    outlook: Outlook | None = None
    level: int | None = None
    #: Whether the person chose the agent, its model or its limit, and so wants to see its values.
    in_detail: bool = False

    @cached_property
    def move(self) -> Direction | None:
        """The move to play: in the person's style, or else the one with the best figure shown."""
        best, known = self.analysis.best, self.chances
        if self.outlook is not None:
            return self.outlook.advice
        if known is None or not known.exact or known.target == self.analysis.target:
            return best
        # A solved game is played for points, and a person for the tile whose chance they see.
        top = max(known.moves.values()) * (1 - 1e-6)
        return next(move for move, _ in self.analysis.ranked if known.moves.get(move, 0) >= top)

    @property
    def shown(self) -> Chances | None:
        """The chances that a player is shown: their own if they have a level."""
        if (own := self.outlook) is None:
            return self.chances
        return Chances(own.target, own.chances, level=own.level)

    @property
    def plain_chances(self) -> Chances | None:
        """`shown`, unless they are from rollouts, which are too rough to rank the moves by."""
        return None if (shown := self.shown) is None or shown.rollouts else shown

    @property
    def ranked(self) -> list[Direction]:
        """The legal moves: the advice first, and then by the chance that is shown, or by value."""
        by_value, shown = [move for move, _ in self.analysis.ranked], self.plain_chances
        figures = shown.moves if shown else {}
        return sorted(by_value, key=lambda move: (move != self.move, -figures.get(move, 0)))

    @property
    def ties(self) -> list[Direction]:
        """The other moves that are as good as the advice: to the agent, and to the person."""
        if self.move is None or not is_as_good(self.analysis, self.move):
            return []
        chances = self.outlook.chances if self.outlook else dict.fromkeys(Direction, 0.0)
        return [
            move
            for move in self.ranked[1:]
            if is_as_good(self.analysis, move) and abs(chances[move] - chances[self.move]) < _TIE
        ]

    def chance_lost(self, move: Direction) -> float:
        """How much of the person's chance a move gives up, if the coach too finds it worse."""
        own, moves = self.outlook, self.analysis.moves
        assert own is not None
        is_worse = safety(moves[own.advice].value) - safety(moves[move].value) >= _WORSE
        if is_as_good(self.analysis, move) or not (is_worse or self.analysis.exact):
            return 0.0
        return max(0.0, own.chances[own.advice] - own.chances[move])

    def against(self, move: Direction) -> Reason | None:
        """Why the advice is better than another move, if it clearly is and a fact shows it."""
        if self.move is None or move == self.move or not self._is_worse(move):
            return None
        return why_not(self.analysis.board, self.move, move)

    @cached_property
    def rival(self) -> Direction | None:
        """The move that most tempts, of those that are clearly worse than the advice."""
        worse = [move for move in self.ranked[1:] if self._is_worse(move)]
        if (own := self.outlook) is None:
            return next(iter(worse), None)
        if own.advice == own.style.from_row:  # That needs a reason, however little it gains.
            worse = self.ranked[1:]
        # Where every chance is slim no move costs much, but one may still end the game.
        moves = self.analysis.moves
        deadly = [m for m in moves if moves[m].risk - moves[own.advice].risk >= _WORTH_A_WORD]
        return max(worse or deadly, key=own.odds.__getitem__, default=None)

    @cached_property
    def reason(self) -> Reason | None:
        """Why the advice beats its `rival`."""
        if (move := self.move) is not None and len(self.analysis.moves) == 1:
            return Reason(0, Theme.FORCED, f"{move.label.capitalize()} is the only move.")
        if move is None or self.rival is None:
            return None
        return why_not(self.analysis.board, move, self.rival)

    def _is_worse(self, move: Direction) -> bool:
        if self.outlook is not None:
            return self.chance_lost(move) >= _WORTH_A_WORD
        return not is_as_good(self.analysis, move)

    def person_json(self, move: Direction | None = None) -> dict[str, Any]:
        """The fields about the person; with a move, also their chance after it."""
        own = self.outlook if self.outlook and self.outlook.level == self.level else None
        board, is_usual = self.analysis.board, has_levels(self.analysis.board.variant)
        fields = {
            "your_target": self.level and target_of(self.level, board.top_tile),
            "advice": self.move.label if is_usual and self.move is not None else None,
        }
        return fields if move is None else fields | {"your_chance": own and own.chances[move]}

    def to_json(self) -> dict[str, Any]:
        """The fields of `tui2048 hint --json`."""
        analysis, known, why = self.analysis, self.chances, self.reason
        fields, is_usual = analysis.to_json(), has_levels(analysis.board.variant)
        for move in analysis.moves:
            against = self.against(move)
            fields["moves"][move.label] |= {
                "chance": known and known.moves.get(move),
                "your_chance": self.person_json(move)["your_chance"],
                "reason": against and against.text,
                "theme": against and against.theme.value,
            }
        return fields | {
            "target": known.target if known else odds.next_goal(analysis.board),
            "chance_exact": known is not None and known.exact,
            "rollouts": known.rollouts if known else 0,
            "ties": [move.label for move in ties(analysis)],
            "reason": why and why.text,
            "cells": list(why.cells if why else ()) if is_usual else None,
            "level": (self.level or BEST) if is_usual else None,
            **self.person_json(),
            "agent": analysis.credit.agent,
            "model": analysis.model,
            "source": analysis.source,
            "unit": analysis.unit,
        }


class Tutor:
    """An agent that gives advice, to a person of some level or by its own standard."""

    def __init__(self, variant: Variant, choice: AgentChoice, threads: int | None = None) -> None:
        self.level = level_for(choice, variant)
        self._is_plain = choice.is_plain
        self.agent: Agent = build_agent(choice.or_coach(), variant, threads)

    def prepare(self, variant: Variant) -> None:
        """Do the slow work, such as loading and compiling, before the first board comes."""
        self.agent.prepare(variant)
        if self.level is not None:
            self.advise(Board(variant=variant).place(0, 1))

    def advise(self, board: Board, stop: Stop | None = None) -> Advice:
        """The advice on a board, with those chances that need no rollouts."""
        return self._advice(self.agent.analyse(board, stop), stop)

    def advise_with_rollouts(self, board: Board, rollouts: int) -> Advice:
        """`advise`. Where the agent's chances are not known, each move gets up to so many."""
        advice = self.advise(board)
        if advice.chances or not rollouts or chances.lacks_table(self.agent, advice.analysis):
            return advice
        timer = threading.Timer(ROLLOUT_SECONDS, (stop := Stop()).set)
        self.agent.quick_player(board.variant)  # It may have to compile.
        timer.start()
        try:
            *_, known = None, *chances.refining(self.agent, advice.analysis, stop, rollouts)
        finally:
            timer.cancel()
        return replace(advice, chances=known)

    def _advice(self, analysis: Analysis, stop: Stop | None) -> Advice:
        has_level = self.level is not None and has_levels(analysis.board.variant)
        outlook = outlook_of(analysis, self.level) if self.level and has_level else None
        known, level = chances.known(self.agent, analysis, stop), self.level if has_level else None
        is_plain = self._is_plain and analysis.credit.agent == "coach"
        return Advice(analysis, known, outlook, level, in_detail=not is_plain)
