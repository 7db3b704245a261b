"""The kinds of model that can be trained."""

from collections.abc import Mapping
from typing import Any

from tui2048.engine.errors import InputError, excerpt

from ..dqn.recipe import DqnRecipe
from ..ntuple.recipe import NTupleRecipe
from .recipe import Recipe

KINDS: dict[str, type[Recipe]] = {"ntuple": NTupleRecipe, "dqn": DqnRecipe}


def make_recipe(settings: Mapping[str, Any]) -> Recipe:
    """The recipe of the agent that the settings name, with defaults for those left out."""
    agent = settings.get("agent", "ntuple")
    if not isinstance(agent, str) or agent not in KINDS:
        raise InputError(f"Only {' and '.join(KINDS)} can be trained, not {excerpt(agent)}.")
    return KINDS[agent]().changed(settings)
