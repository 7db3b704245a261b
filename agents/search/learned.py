"""The `ntuple` agent: expectimax over a learned network."""

from collections.abc import Callable
from contextlib import suppress
from functools import cache, partial
from pathlib import Path

from tui2048.engine.rules.variant import Variant
from tui2048.engine.support.errors import InputError

from ..base import Agent, Credit, Limit, LoadingAgent
from ..guides.agent import model_guide, searching
from ..models.file import ModelFile, read_info
from ..ntuple.recipe import NTupleRecipe
from ..ntuple.weights import Evaluator, load_for_play
from ..request import Request
from .agent import SearchAgent


class NTupleAgent(SearchAgent, LoadingAgent):
    """Plays from a model file. `model_for` says which file serves a variant."""

    name = "ntuple"

    def __init__(self, model_for: Callable[[Variant], Path], limit: Limit, threads: int) -> None:
        super().__init__(limit, threads)
        self._model_for, self._credit_for = cache(model_for), cache(self._read_credit)

    def credit(self, rules: Variant) -> Credit:
        return self._credit_for(rules)

    def _read_credit(self, rules: Variant) -> Credit:
        recipe = read_info(path := self._model_for(rules)).recipe
        unit = recipe.build_network().unit if isinstance(recipe, NTupleRecipe) else "value"
        return Credit(self.name, path.stem, unit)

    def load_evaluator(self, variant: Variant) -> Evaluator:
        with ModelFile(self._model_for(variant)) as model:
            model.require_variant(variant)
            return load_for_play(model, variant, pairs=True)


def build(request: Request) -> Agent:
    """The search kernel knows only our gains, so a model with its own is searched in numpy."""
    with suppress(InputError):  # A model that can't be read is reported when it is loaded.
        if getattr(read_info(request.model_for(request.rules)).recipe, "objective", "") == "rule":
            return searching(request.name, partial(model_guide, request), request.limit)
    return NTupleAgent(request.model_for, request.limit, request.threads)
