"""The agents that play by a guide, and so play many games side by side."""

from collections.abc import Callable, Sequence
from functools import cache, partial

import numpy as np

from tui2048.engine.board import Board
from tui2048.engine.chance import SEED_LIMIT
from tui2048.engine.game import Game
from tui2048.engine.kernels.batch import Batch
from tui2048.engine.kernels.compiler import Array
from tui2048.engine.rules import Variant

from .base import Agent, Analysis, Outcome, Player, Stop
from .guide import Guide

#: Gives a variant's guide, and the name of its model if it has one.
GuideSource = Callable[[Variant], tuple[Guide, str | None]]


def as_array(boards: Sequence[Board]) -> Array:
    return np.array([list(board.codes) for board in boards], np.uint8)


class GuidedAgent(Agent):
    """Plays the move that its guide values highest, with no search."""

    side_by_side = 64

    def __init__(self, name: str, source: GuideSource) -> None:
        self.name, self._source = name, cache(source)

    def guide(self, variant: Variant) -> Guide:
        guide, self.model = self._source(variant)
        self.unit = guide.unit
        return guide

    def analyse(self, board: Board, stop: Stop | None = None) -> Analysis:
        return Analysis.of(
            board, self.guide(board.variant).worths(as_array([board])).worths[0].tolist()
        )

    def choose(self, variant: Variant, boards: Array, stop: Stop) -> Array:
        """A move for each board, none of which is lost."""
        moves: Array = self.guide(variant).worths(boards).worths.argmax(axis=1)
        return moves

    def players(self, variant: Variant, threads: int) -> list[Player]:
        self.prepare(variant)
        self._play_together(variant, [Game(variant, 0)], _stopped())
        return [partial(self._play_together, variant)] * threads

    def _play_together(self, variant: Variant, games: Sequence[Game], stop: Stop) -> list[Outcome]:
        batch, lanes = Batch(variant, len(games)), np.arange(len(games))
        seeds = np.array([game.seed % SEED_LIMIT for game in games])
        batch.start(lanes, seeds, as_array([game.board for game in games]))
        moves = np.zeros(len(games), np.int64)
        while not batch.over.all():
            playing = ~batch.over
            moves[playing] = self.choose(variant, batch.boards[playing], stop)
            batch.step(moves)
            if stop.is_set():
                # The games that end first are the worst, so part of a group would mislead.
                return []
        ends = batch.scores.tolist(), batch.top_tiles.tolist(), batch.moves.tolist()
        return list(map(Outcome, *ends))


def _stopped() -> Stop:
    """With this, one move is played: enough to compile what playing needs."""
    stop = Stop()
    stop.set()
    return stop
