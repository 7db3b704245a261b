"""An agent's answer about one board."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

from tui2048.engine.board import Board, Direction

#: A move ties with the best if their values differ by less than this share: for a table, and for a
#: search.
EXACT_TIE, SEARCH_TIE = 1e-5, 2e-4


@dataclass(frozen=True)
class Credit:
    """Who gave an answer, and what its values measure."""

    agent: str = ""
    #: The name of the model that the values come from, if any.
    model: str | None = None
    #: In words for a person, such as "points to come".
    unit: str = "value"
    #: The table, or the other agent, that it took the answer from.
    helper: str | None = None

    @property
    def source(self) -> str:
        """The most exact name for where the values come from."""
        return self.model or self.helper or self.agent

    def passed_on_by(self, agent: str) -> "Credit":
        """The credit for the same answer, when another agent gives it as its own."""
        return replace(self, agent=agent, helper=self.agent)

    def __str__(self) -> str:
        return self.agent if self.source == self.agent else f"{self.agent} · {self.source}"


NOBODY = Credit()


@dataclass(frozen=True)
class MoveAnalysis:
    """One legal move, as an agent sees it."""

    #: The position after the slide and before the spawn.
    board: Board
    reward: int
    value: float
    #: How many of a tree search's simulations began with it.
    visits: int | None = None
    #: Why a table has no figure for it, which leaves its value at 0: it "unlocks" a locked tile,
    #: or it leads to a position too "rare" for a pruned table.
    unvalued: str | None = None

    @property
    def risk(self) -> float:
        """The exact chance that the next spawn ends the game."""
        return self.board.risk


def best_of(moves: Mapping[Direction, MoveAnalysis]) -> Direction | None:
    """The move of the highest value. Among equals it is the least risky, and then the first."""
    highest = max((result.value for result in moves.values()), default=0.0)
    equals = [move for move, result in moves.items() if not result.value < highest]
    if len(equals) == 1:
        return equals[0]
    return min(equals, key=lambda move: moves[move].risk, default=None)


@dataclass(frozen=True)
class Analysis:
    """An agent's view of a position."""

    board: Board
    #: The legal moves only.
    moves: Mapping[Direction, MoveAnalysis]
    #: None when the game is over.
    best: Direction | None
    depth: int
    #: The name of the exact table that the values come from, or None if they come from no table.
    table: str | None = None
    #: The tile that the values are chances of making, or None if they are not chances.
    target: int | None = None
    #: The value of a board with no danger at all, or None if values have no upper bound.
    ceiling: float | None = None
    #: Who answered. For the coach that is a table on some boards, and a network on others.
    credit: Credit = NOBODY

    @property
    def model(self) -> str | None:
        """The name of the model that answered, if one did."""
        return self.credit.model

    @property
    def source(self) -> str:
        """The name of the model, table or agent that answered."""
        return self.credit.source

    @property
    def unit(self) -> str:
        """What the values measure, in words for a person."""
        return self.credit.unit

    @property
    def exact(self) -> bool:
        """Whether the values come from a table."""
        return self.table is not None

    @classmethod
    def of(
        cls, board: Board, values: Sequence[float], depth: int = 1, credit: Credit = NOBODY
    ) -> "Analysis":
        """An analysis from a value for each direction. Illegal ones are left out."""
        moves = {}
        for direction in Direction:
            after, reward = board.slide(direction)
            if after is not board:
                moves[direction] = MoveAnalysis(after, reward, float(values[direction]))
        return cls(board, moves, best_of(moves), depth, credit=credit)

    def share_lost(self, move: Direction) -> float:
        """How far a legal move falls short of the best, from 0 to 1."""
        assert self.best is not None
        best, value = self.moves[self.best].value, self.moves[move].value
        return min(1.0, (best - value) / max(abs(best), abs(value))) if value < best else 0.0

    @property
    def ties(self) -> list[Direction]:
        """The other moves that are worth as much as the best, and are no riskier."""
        margin = EXACT_TIE if self.exact else SEARCH_TIE
        ranked = self.ranked
        return [
            move
            for move, result in ranked[1:]
            if self.share_lost(move) <= margin and result.risk <= ranked[0][1].risk
            if not result.unvalued
        ]

    @property
    def ranked(self) -> list[tuple[Direction, MoveAnalysis]]:
        """The legal moves: the best first, and then by value."""
        return sorted(self.moves.items(), key=lambda item: (item[0] != self.best, -item[1].value))

    def to_json(self) -> dict[str, Any]:
        """The fields of `tui2048 hint --json` that any agent can give."""
        return {
            **self.board.variant.to_json(),
            "board": list(self.board.tiles),
            "best": None if self.best is None else self.best.label,
            "depth": self.depth,
            "exact": self.exact,
            "table": self.table,
            "moves": {
                direction.label: {
                    "board": list(move.board.tiles),
                    "reward": move.reward,
                    "value": move.value,
                    "risk": move.risk,
                    **({} if move.visits is None else {"visits": move.visits}),
                    **({} if move.unvalued is None else {"unvalued": move.unvalued}),
                }
                for direction, move in self.moves.items()
            },
        }
