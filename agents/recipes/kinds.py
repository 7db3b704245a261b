"""The kinds of model that can be trained."""

from collections.abc import Collection, Mapping
from typing import Any

from tui2048.engine.support.errors import InputError, excerpt

from ..registry import LEARNERS, resolve
from .recipe import Recipe


def recipe_class(agent: str) -> type[Recipe]:
    found: type[Recipe] = resolve(LEARNERS[agent].recipe)
    return found


def make_recipe(settings: Mapping[str, Any], chosen: Collection[str] | None = None) -> Recipe:
    """The recipe of the agent that the settings name, with defaults for those left out.

    Given the names of the settings that a person chose, the rest are fitted to the board's size.
    """
    agent = settings.get("agent", "ntuple")
    if not isinstance(agent, str) or agent not in LEARNERS:
        raise InputError(
            f"Only ntuple and dqn players, or your own FILE.py:CLASS, can be trained; "
            f"not {excerpt(agent)}."
        )
    kind = recipe_class(agent)
    return kind().changed(settings if chosen is None else kind.fitted(settings, chosen))
