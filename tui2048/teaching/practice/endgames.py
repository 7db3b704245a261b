"""Drilling a formation against its exact table."""

from __future__ import annotations

import random
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING

from tui2048.agents.base import Analysis
from tui2048.agents.tables.formations import Formation
from tui2048.agents.tables.problem import Problem
from tui2048.engine.board import Board, Direction
from tui2048.engine.game import Game
from tui2048.engine.rules.variant import USUAL
from tui2048.storage.rounds import Round

from ..hints.advice import Advice
from ..hints.standards import Grade
from ..hints.verdict import Verdict

if TYPE_CHECKING:
    from tui2048.agents.tables.file import TableFile

GOALS = (32, 64, 128, 256, 512)
#: The locked tile in the corner. Each of the other locked tiles is half the one before.
_CORNER_TILE = 16384
#: A round starts within this first share of the way to the goal, so that there is play left.
_DEALT_FROM = 0.75
#: The most games of perfect play that are tried, in search of a starting board with a real choice.
_MOST_DEALS = 20


@dataclass(frozen=True)
class Endgame:
    """A formation, and the tile to make in its free cells."""

    formation: Formation
    goal: int

    @property
    def name(self) -> str:
        """As players write it, such as `L3-256`."""
        return f"{self.formation.name}-{self.goal}"

    @cached_property
    def problem(self) -> Problem:
        return self.formation.problem(self.goal)

    @property
    def start(self) -> Board:
        """The table's first board, with real tiles for its locks. The last one is the goal."""
        board, locked = self.problem.start, self.problem.locked
        tiles = [_CORNER_TILE >> halvings for halvings in range(len(locked) - 1)] + [self.goal]
        for cell, tile in zip(locked, tiles, strict=True):
            board = board.place(cell, USUAL.tiles.index(tile))
        return board


class Attempt:
    """One round of an endgame, in which each move is graded exactly."""

    def __init__(self, endgame: Endgame, table: TableFile, game: Game) -> None:
        """`table` is the endgame's unpruned table, and `game` starts on one of its boards."""
        self.endgame, self.game, self._table = endgame, game, table
        self.verdicts: list[Verdict] = []
        #: The share of perfect play's chance that was kept: at first, and after each verdict.
        self.kept_by_move = [1.0]
        #: The run of best moves up to now, and the longest one.
        self.streak = self.best_streak = 0
        #: Whether the chances were shown, or perfect play made a move.
        self.is_aided = False
        #: The analysis of the present board; None once the round is over.
        self.analysis = self._looked_up()

    @classmethod
    def dealt(cls, endgame: Endgame, table: TableFile, seed: int) -> Attempt:
        """A round from a board that perfect play meets on its way from the table's start."""
        chance = random.Random(seed)
        for _ in range(_MOST_DEALS):
            walk = cls(endgame, table, Game(seed=chance.getrandbits(32), board=endgame.start))
            least_sum = sum(endgame.start.tiles) + chance.uniform(0, _DEALT_FROM * endgame.goal)
            while walk.analysis is not None:
                if sum(walk.game.board.tiles) >= least_sum and len(walk.allowed) > 1:
                    return cls(endgame, table, Game(seed=seed, board=walk.game.board))
                walk.play_best()
        return cls(endgame, table, Game(seed=seed, board=endgame.start))

    @property
    def kept(self) -> float:
        """The share of perfect play's chance that the person's moves have kept."""
        return self.kept_by_move[-1]

    @property
    def is_made(self) -> bool:
        goal = self.endgame.goal
        return self.game.board.times_made(goal) > self.game.start.times_made(goal)

    @property
    def allowed(self) -> list[Direction]:
        """The legal moves that shift no locked tile."""
        moves = {} if self.analysis is None else self.analysis.moves
        return [move for move, result in moves.items() if not result.unvalued]

    @property
    def chance(self) -> float:
        """The chance of the goal from here, with perfect play."""
        if self.analysis is None:
            return float(self.is_made)
        return max(result.value for result in self.analysis.moves.values())

    @property
    def round(self) -> Round:
        """What the records keep of it."""
        return Round(self.is_made, self.kept, len(self.verdicts), self.best_streak)

    def play(self, move: Direction) -> Verdict:
        """Make one of the `allowed` moves for the person, and grade it."""
        assert self.analysis is not None
        verdict = Verdict(Advice.in_table(self.analysis), move)
        self.verdicts.append(verdict)
        is_best = verdict.grade is Grade.BEST
        self.kept_by_move.append(self.kept * (1 if is_best else verdict.figure / self.chance))
        if not is_best:
            self.streak = 0
        elif len(self.allowed) > 1:
            self.streak += 1
        self.best_streak = max(self.best_streak, self.streak)
        self._advance(move)
        return verdict

    def play_best(self) -> Direction:
        """Let perfect play make a move."""
        assert self.analysis is not None and self.analysis.best is not None
        self.is_aided = True
        self._advance(move := self.analysis.best)
        return move

    def again(self) -> Attempt:
        """The same start, with other new tiles. It is aided, as the board has been seen."""
        game = Game(seed=self.game.seed + 1, board=self.game.start)
        (attempt := Attempt(self.endgame, self._table, game)).is_aided = True
        return attempt

    def _advance(self, move: Direction) -> None:
        self.game.move(move)
        self.analysis = self._looked_up()

    def _looked_up(self) -> Analysis | None:
        from tui2048.agents.tables import lookup

        return None if self.is_made else lookup.analyse(self._table, self.game.board)
