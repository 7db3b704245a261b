"""The n-tuple learner: its tables, and a worker for each training thread."""

import numpy as np

from tui2048.engine.chance import SEED_LIMIT, series_start

from .. import memory
from ..models.file import ModelFile, NotFiniteError, TableSource
from ..training.learner import Slice, Worker
from ..training.recipe import Recipe
from . import td_kernels
from .weights import load_for_training

#: Look-ups in a slice of training, which then takes some 30 ms.
_SLICE_LOOKUPS = 2_000_000
_SLICE_GAMES = 1024


class NTupleLearner:
    """Threads share the weights without locks. One thread and a seed repeat exactly."""

    def __init__(self, recipe: Recipe, seed: int, model: ModelFile | None = None) -> None:
        self.network = recipe.build_network()
        self.weights = memory.zeros(self.network.size, np.float32)
        self._coherent = recipe.coherence
        self._sums = memory.zeros(self.network.size if recipe.coherence else 1, np.uint64)
        if model is not None:
            load_for_training(model, self.weights, self._sums if recipe.coherence else None)

        self._started = np.zeros(1, np.int64)
        self._rule = rule = np.zeros(1, td_kernels.RULE)
        rule["rate"] = recipe.rate / self.network.lookups
        rule["lam"], rule["horizon"] = recipe.lam, recipe.horizon if recipe.lam else 1
        rule["trail_mask"] = (1 << int(rule["horizon"][0]).bit_length()) - 1
        rule["coherent"], rule["thinning"] = recipe.coherence, recipe.thinning
        rule["restarts"], rule["rewind"] = recipe.restarts, recipe.rewind
        rule["games"] = recipe.games or SEED_LIMIT - 1
        # As 64 bits, a negative seed lies above SEED_LIMIT, where no evaluation can reach it.
        played = model.info.total_games if model else 0
        rule["first_seed"] = (series_start(seed) + played) % SEED_LIMIT - SEED_LIMIT

    def worker(self) -> Worker:
        lanes = memory.zeros(td_kernels.LANES, td_kernels.lane_type(self.network))
        queue = memory.zeros(1, td_kernels.queue_type(self.network))
        outcomes = np.zeros(_SLICE_GAMES, td_kernels.OUTCOME)
        tiles = np.array(self.network.variant.tiles)
        tables = (self.network, self.weights, self._sums)
        budget = _SLICE_LOOKUPS // self.network.lookups
        arguments = (*tables, self._rule, self._started, queue, lanes, outcomes, budget)
        train = td_kernels.train.specialise(*arguments)

        def work() -> Slice | None:
            moves, games = train(*arguments)
            if not np.isfinite(lanes["errors"]).all():
                raise NotFiniteError
            if not moves and not games:
                return None
            ended = outcomes[:games]
            return Slice(moves, ended["score"].tolist(), tiles[ended["top_code"]].tolist())

        return work

    def tables(self) -> dict[str, TableSource]:
        sums = {"sums": TableSource.of(self._sums)} if self._coherent else {}
        return {"weights": TableSource.of(self.weights), **sums}
