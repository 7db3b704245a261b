"""The agents that play by a guide, and so play many games side by side."""

from collections.abc import Callable, Sequence
from functools import cache, partial

import numpy as np

from tui2048.engine.board import Board
from tui2048.engine.game import Game
from tui2048.engine.kernels.batch import Batch, as_array
from tui2048.engine.kernels.compiler import Array
from tui2048.engine.rules.chance import SEED_LIMIT
from tui2048.engine.rules.variant import Variant

from ..base import (
    Agent,
    Analysis,
    Credit,
    Limit,
    LoadingAgent,
    Outcome,
    Player,
    Stop,
    merges_wanted,
)
from ..request import Request
from .deepened import deepened, depth_within
from .guide import Guide, load_guide, safest_equals

#: Gives a variant's guide, and the name of its model if it has one.
GuideSource = Callable[[Variant], tuple[Guide, str | None]]


class GuidedAgent(LoadingAgent):
    """Plays the move that its guide values highest, with no search."""

    side_by_side = 64

    def __init__(self, name: str, source: GuideSource) -> None:
        self.name, self._source = name, cache(source)

    def guide(self, variant: Variant) -> Guide:
        """The guide for some rules."""
        return self._source(variant)[0]

    def credit(self, rules: Variant) -> Credit:
        guide, model = self._source(rules)
        return Credit(self.name, model, guide.unit)

    def analyse(self, board: Board, stop: Stop | None = None) -> Analysis:
        worths = self.guide(board.variant).worths(as_array([board])).worths[0]
        return Analysis.of(
            board, worths.tolist(), self.limit.depth or 1, self.credit(board.variant)
        )

    def choose(self, variant: Variant, stop: Stop, boards: Array) -> Array:
        """A move for each board, none of which is lost."""
        return self._greedy(variant, boards)

    def _greedy(self, variant: Variant, boards: Array) -> Array:
        worths = self.guide(variant).worths(boards).worths
        return safest_equals(variant, boards, worths, worths.argmax(axis=1))

    def players(self, variant: Variant, threads: int) -> list[Player]:
        def play(games: Sequence[Game], stop: Stop, goal: int) -> list[Outcome]:
            return play_together(partial(self.choose, variant, stop), games, stop, goal)

        self.prepare(variant)
        # A step is made now, so that compiling is not counted as playing time.
        Batch(variant, 1).step(np.zeros(1, np.int64))
        return [play] * threads

    def quick_player(self, variant: Variant) -> tuple[Player, int]:
        return partial(play_together, partial(self._greedy, variant)), GuidedAgent.side_by_side


def searching(name: str, source: GuideSource, limit: Limit) -> GuidedAgent:
    """An agent that plays by expectimax over a guide."""
    depth = depth_within(limit)

    def deep_source(rules: Variant) -> tuple[Guide, str | None]:
        guide, model = source(rules)
        return deepened(guide, depth), model

    agent = GuidedAgent(name, deep_source)
    agent.limit = Limit(depth)
    return agent


def model_guide(request: Request, variant: Variant) -> tuple[Guide, str | None]:
    """The guide of a request's model, and that model's name.

    Bound to a request, it is a `GuideSource`.
    """
    path = request.model_for(variant)
    return load_guide(path, variant), path.stem


def build(request: Request) -> Agent:
    return GuidedAgent(request.name, partial(model_guide, request))


def play_together(
    choose: Callable[[Array], Array], games: Sequence[Game], stop: Stop, goal: int
) -> list[Outcome]:
    """Play some games side by side, with `choose` picking all their moves.

    Bound to that, it is a `Player`.
    """
    batch, lanes = Batch(games[0].variant, len(games)), np.arange(len(games))
    seeds = np.array([game.seed % SEED_LIMIT for game in games])
    batch.start(lanes, seeds, as_array([game.board for game in games]))
    moves = np.zeros(len(games), np.int64)
    tiles, wanted = zip(*(merges_wanted(game.board, goal) for game in games), strict=True)
    counts, ended = np.array(batch.variant.merges_into(tiles[0])), dict[int, Outcome]()
    left = np.ones(len(games), np.bool_)
    while True:
        met = counts[batch.boards].sum(axis=1) >= wanted if counts.any() else ~left
        for lane in np.flatnonzero(left & (met | batch.over)).tolist():
            board = Board(batch.boards[lane, : batch.variant.size.cells].tobytes(), batch.variant)
            ended[lane] = Outcome(board, int(batch.scores[lane]), int(batch.moves[lane]), met[lane])
            left[lane] = False
        if not left.any():
            return [ended[lane] for lane in range(len(games))]
        moves[left] = choose(batch.boards[left])
        batch.step(moves)
        if stop.is_set():
            # The games that end first are the worst, so part of a group would mislead.
            return []
