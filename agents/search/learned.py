"""The `ntuple` agent: expectimax over a learned network."""

from collections.abc import Callable
from pathlib import Path

from tui2048.engine.rules import Variant

from ..base import Agent, Limit
from ..models.file import ModelFile
from ..ntuple.weights import Tables, load_for_play
from ..request import Request
from .agent import SearchAgent


class NTupleAgent(SearchAgent):
    """Plays from a model file. `model_for` says which file serves a variant."""

    name = "ntuple"

    def __init__(self, model_for: Callable[[Variant], Path], limit: Limit, threads: int) -> None:
        super().__init__(limit, threads)
        self._model_for = model_for

    def load_tables(self, variant: Variant) -> Tables:
        path = self._model_for(variant)
        with ModelFile(path) as model:
            model.require_variant(variant)
            tables = load_for_play(model, variant, pairs=True)
        self.model, self.unit = path.stem, tables.network.unit
        return tables


def build(request: Request) -> Agent:
    return NTupleAgent(request.model_for, request.limit, request.threads)
