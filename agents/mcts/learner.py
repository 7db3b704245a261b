"""An n-tuple network that learns from games which a tree search on it plays."""

import numpy as np

from tui2048.engine.kernels.compiler import Array

from ..learning.games import Tickets, TrainingGames
from ..learning.learner import Slice, Worker
from ..models.file import ModelFile, NotFiniteError
from ..ntuple.recipe import NTupleRecipe
from ..td import backward_kernels
from ..td.learner import NTupleLearner, with_errors
from .search import TreeSearch

LANES = 8


class SearchLearner(NTupleLearner):
    """Trains a network on games that a tree search plays.

    Each game is learned backward when it ends, as if the network had played it.
    """

    def __init__(self, recipe: NTupleRecipe, seed: int, model: ModelFile | None = None) -> None:
        super().__init__(recipe, seed, model)
        self._tickets = Tickets(seed, model.info.total_games if model else 0, recipe.games)
        self._search = TreeSearch(self.guide(), recipe.search_style)

    def worker(self) -> Worker:
        network, games = self.network, TrainingGames(self.network.variant, LANES, self._tickets)
        paths, guide = backward_kernels.new_store(network, LANES), self.guide()
        shared = (network, self.weights, self._sums, self._tuning, paths)
        backward_kernels.learn_path.specialise(*shared, 0, 0)
        self._search.run(games.boards, 1)

        def note(field: str, lanes: Array, ahead: int, values: Array | float) -> None:
            paths[field][lanes, (games.moves[lanes] + ahead) % backward_kernels.PATH] = values

        def work() -> Slice | None:
            if not games.refill():
                done = games.report()
                return done if done.scores else None
            lanes, moves = np.flatnonzero(~games.over), np.zeros(LANES, np.int64)
            found = self._search.run(games.boards[lanes], self._recipe.simulations)
            if not np.isfinite(found.worths.max(axis=1)).all():
                raise NotFiniteError
            moves[lanes] = found.best
            chosen = lanes, found.best
            # A path holds each board, and the r since the board before it.
            before = int(network.values_before)
            note("boards", lanes, 0, games.boards[lanes] if before else games.slides.after[chosen])
            gains = guide.gains(games.boards[lanes])[range(len(lanes)), found.best]
            note("gains", lanes, before, gains)
            games.step(moves)
            ended = lanes[games.over[lanes]]
            if before:
                note("boards", ended, 0, games.boards[ended])
            else:
                note("gains", ended, 0, 0)
            for lane in ended.tolist():
                backward_kernels.learn_path(*shared, lane, int(games.moves[lane]))
            self._promote((done := games.report()).top_tiles)
            return with_errors(done, paths)

        return work


def ntuple_learner(recipe: NTupleRecipe, seed: int, model: ModelFile | None) -> NTupleLearner:
    """The learner of an n-tuple recipe: a `SearchLearner` if it has simulations, and otherwise
    plain TD.
    """
    if recipe.simulations:
        return SearchLearner(recipe, seed, model)
    return NTupleLearner(recipe, seed, model, pairs=True)
