"""The advice on a board: one figure for each move, and the move with the highest."""

from __future__ import annotations

from collections.abc import Callable, Collection, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

from tui2048.agents.base import Analysis, Chances, Source, next_goal
from tui2048.agents.base.analysis import EXACT_TIE, SEARCH_TIE
from tui2048.engine.board import Board, Direction
from tui2048.records.themes import Theme

from ..reasons import lookahead
from ..reasons.reason import Reason
from ..reasons.why import sure_win, why_not
from .standards import BY_CHANCE, BY_VALUE, Grade, Standard

#: A win that can be forced within this many moves is always the advice.
FORCING_MOVES = 4
#: A person's style chooses among the moves whose chance is within this of the highest.
STYLE_MARGIN = 0.02
#: Two chances count as equal within this, which is about the last digit that is shown of them.
_TIES = {Source.LEVEL: 0.005, Source.FORM: 0.005, Source.ESTIMATE: 0.0005, Source.EXACT: EXACT_TIE}


@dataclass(frozen=True)
class Advice:
    """What the coach, or another agent, has to say about one board. `advise` makes one."""

    analysis: Analysis
    #: The figure of each move. With None, the moves are judged by their values in the analysis.
    chances: Chances | None
    #: None when the game is over.
    move: Direction | None
    #: Each move that makes the target whatever tiles come, with the moves that it takes in all.
    forcing: Mapping[Direction, int] = field(default_factory=dict)
    #: Where the chances are a person's: how often such a person plays each move.
    odds: Mapping[Direction, float] = field(default_factory=dict)

    @classmethod
    def in_table(cls, analysis: Analysis) -> Advice:
        """The advice of a table, for its own goal and with its locked tiles kept in place."""
        return cls(analysis, Chances.in_table(analysis), analysis.best)

    @property
    def board(self) -> Board:
        return self.analysis.board

    @property
    def target(self) -> int | None:
        """The tile to make; None once the largest has been made."""
        return next_goal(self.board) if self.chances is None else self.chances.target

    @property
    def is_personal(self) -> bool:
        """Whether the figures are a person's chances."""
        return self.chances is not None and self.chances.is_personal

    @property
    def is_exact(self) -> bool:
        """Whether the figures are those of perfect play."""
        if self.chances is not None:
            return self.chances.exact
        return self.analysis.exact and self.analysis.target is None

    @property
    def standard(self) -> Standard:
        return BY_VALUE if self.chances is None else BY_CHANCE

    @cached_property
    def figures(self) -> Mapping[Direction, float]:
        """The figure of each legal move, but for any that a table can't value."""
        if self.chances is not None:
            return self.chances.moves
        return BY_VALUE.figures(self.analysis) | dict.fromkeys(self.forcing, 1.0)

    @property
    def figure(self) -> float:
        """The figure of the advised move; 0 when the game is over."""
        return 0.0 if self.move is None else self.figures[self.move]

    @property
    def expected(self) -> float:
        """The figure of the board before a move is chosen.

        For a person, it is the mean over the moves that they might play.
        """
        if not self.odds:
            return self.figure
        return sum(odds * self.figures[move] for move, odds in self.odds.items())

    @property
    def tie(self) -> float:
        """The largest gap between two figures that count as equal."""
        if self.chances is not None:
            return _TIES[self.chances.source]
        return EXACT_TIE if self.analysis.exact else SEARCH_TIE

    def cost(self, move: Direction) -> float:
        """How far a move's figure falls short of the advice's. With no figure, it loses all."""
        return max(0.0, self.figure - self.figures.get(move, 0.0))

    def grade(self, move: Direction) -> Grade:
        """The grade that a legal move earns.

        If the target can be forced, only a move that forces it is best.
        """
        grade = self.standard.grade(self.cost(move), self.tie)
        return Grade.GOOD if grade is Grade.BEST and self.passes_over_win(move) else grade

    def passes_over_win(self, move: Direction) -> bool:
        """Whether the target can be forced, but not by this move."""
        return bool(self.forcing) and move not in self.forcing

    @property
    def ranked(self) -> list[Direction]:
        """The legal moves: the advice first, and then by their figures."""
        by_value = [move for move, _ in self.analysis.ranked]
        return sorted(by_value, key=lambda move: (move != self.move, -self.figures.get(move, -1)))

    @property
    def ties(self) -> list[Direction]:
        """The other moves whose figure equals the advice's."""
        others = (move for move in self.ranked[1:] if move in self.figures)
        equal = (move for move in others if abs(self.figures[move] - self.figure) <= self.tie)
        return [move for move in equal if not self.passes_over_win(move)]

    def is_worse(self, move: Direction) -> bool:
        """Whether a move is worth a word of warning: it costs something, or risks the game."""
        if self.move is None or move == self.move:
            return False
        moves, is_costly = self.analysis.moves, self.cost(move) > self.standard.noticeable
        # Where every chance is slim no move costs much, but one may still end the game.
        is_deadly = moves[move].risk > moves[self.move].risk
        is_behind = self.grade(move) is not Grade.BEST
        return self.passes_over_win(move) or (is_costly and is_behind) or is_deadly

    def against(self, move: Direction) -> Reason | None:
        """Why the advice is better than a move that `is_worse`, if a fact on the board shows it."""
        if self.move is None or not self.is_worse(move):
            return None
        if self.passes_over_win(move) and self.target is not None:
            return sure_win(self.board, self.move, self.target, self.forcing[self.move], move)
        return why_not(self.board, self.move, move, plays_on=self.is_personal)

    @cached_property
    def rival(self) -> Direction | None:
        """Of the moves that are worse than the advice, the one that a player is most likely to
        choose.
        """
        worse = filter(self.is_worse, self.ranked)
        return max(worse, key=lambda move: self.odds.get(move, 0), default=None)

    @cached_property
    def reason(self) -> Reason | None:
        """Why the advice is what it is: it forces the target, or it beats its `rival`."""
        if (move := self.move) is None:
            return None
        if self.forcing and self.target is not None:
            return sure_win(self.board, move, self.target, self.forcing[move])
        if len(self.analysis.moves) == 1:
            return Reason(0, Theme.FORCED, "", f"{move.label.capitalize()} is the only move.")
        return None if self.rival is None else self.against(self.rival)

    def in_style(self, liking: Callable[[Direction], Any]) -> Advice:
        """This advice, changed to the move with the most `liking` among those that are about as
        good as the best.
        """
        if self.forcing:
            # Always taking the quickest way is what makes the win certain.
            risk = {move: self.analysis.moves[move].risk for move in self.forcing}
            first = min((risk[move], moves) for move, moves in self.forcing.items())
            good = [move for move, moves in self.forcing.items() if (risk[move], moves) == first]
        else:
            least = max(self.figures.values()) - (STYLE_MARGIN if self.is_personal else self.tie)
            good = [move for move, figure in self.figures.items() if figure >= least]
        return replace(self, move=max(good, key=liking))


def advise(
    analysis: Analysis,
    chances: Chances | None,
    liking: Callable[[Direction], float] | None = None,
    vetoed: Collection[Direction] = (),
) -> Advice:
    """The advice on an analysed board. This is the one rule for every judge.

    A move that forces the target has a figure of 1. The advice has the highest figure, and among
    moves that are about equal it is the one with the most `liking`: by default the agent's own.
    A `vetoed` move is never advised, and shows no higher a chance than the advice.
    """
    advice = Advice(analysis, chances, analysis.best)
    if analysis.best is None:
        return advice
    forcing = forcing_moves(analysis, advice.target)
    if chances is not None:
        allowed = {move: chance for move, chance in chances.moves.items() if move not in vetoed}
        advice = replace(
            advice, chances=replace(chances, moves=allowed | dict.fromkeys(forcing, 1.0))
        )
    order = [move for move, _ in analysis.ranked]
    advice = replace(advice, forcing=forcing).in_style(liking or (lambda move: -order.index(move)))
    if chances is None or not vetoed:
        return advice
    capped = {move: min(chances.moves[move], advice.figure) for move in vetoed}
    return replace(advice, chances=replace(chances, moves=capped | dict(advice.figures)))


def forcing_moves(analysis: Analysis, target: int | None) -> dict[Direction, int]:
    """Each move that makes a target whatever tiles come, with the moves that it takes in all."""
    board, rules = analysis.board, analysis.board.variant
    if target is None or not lookahead.has_enough(
        board.codes, rules.tiles, rules.tiles.index(target), FORCING_MOVES, rules.merge_gap
    ):
        return {}
    needed = {
        move: lookahead.moves_to_force(board, result.board, target, FORCING_MOVES)
        for move, result in analysis.moves.items()
    }
    return {move: moves for move, moves in needed.items() if moves}
