"""Presets: named settings, from `presets.toml` and from a user's own file."""

import logging
import re
import tomllib
from collections.abc import Mapping
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any

from tui2048.engine.checks import check_kind
from tui2048.engine.errors import InputError, describe, excerpt
from tui2048.engine.rules import VARIANTS, playable
from tui2048.engine.size import USUAL_SIZE, Size
from tui2048.engine.text import decode

from ..custom.plugins import is_reference
from ..recipes.kinds import make_recipe
from ..recipes.recipe import Recipe, overlaid
from ..registry import LEARNERS

#: The preset of each agent when none is named.
DEFAULT_PRESETS = {agent: learning.preset for agent, learning in LEARNERS.items()}
#: These came after people could have given the same names to presets of their own.
_GIVE_WAY = {
    "amateur",
    "own",
    "record",
    "dqn-baseline-after",
    "dqn-refined-after",
    "mcts-dqn-rollouts",
    "mcts-ntuple-rollouts",
}
_MAX_FILE_BYTES = 1 << 20
_NAME = re.compile(r"[A-Za-z0-9][A-Za-z0-9._-]{0,47}")


@cache
def built_in() -> dict[str, Any]:
    return _read(Path(__file__).with_suffix(".toml"))


def with_own_learner(settings: Mapping[str, Any]) -> Mapping[str, Any]:
    """Settings in which an agent that is written `FILE.py:CLASS` has become a recipe's two."""
    agent = settings.get("agent")
    check_kind("The agent", agent, str, "a name, or FILE.py:CLASS")
    return {**settings, "agent": "own", "learner": agent} if is_reference(agent) else settings


class Presets:
    """The built-in presets, and those in a file."""

    def __init__(self, path: Path | None = None) -> None:
        own = {} if path is None else _read(path)
        if taken := sorted(own.keys() & built_in().keys() - _GIVE_WAY):
            raise InputError(
                f"{path}: {taken[0]} is a built-in preset. "
                f'Choose another name, and give it base = "{taken[0]}".'
            )
        self._tables = built_in() | own
        for name, table in own.items():
            try:
                # A switch that it turns on itself is asked for, and must not give way.
                self.recipe(
                    name, {key: True for key in table.keys() - {"about"} if table[key] is True}
                )
            except InputError as error:
                raise InputError(f"{path}, preset {name}: {error}") from None

    @property
    def names(self) -> list[str]:
        return list(self._tables)

    def about(self, name: str) -> str:
        return str(self._tables[name].get("about", ""))

    def recipe(
        self, name: str, changes: Mapping[str, Any], free_bytes: int | None = None
    ) -> Recipe:
        """A preset with some settings changed.

        It may list several networks, the best first; the first to fit `free_bytes` is taken.
        """
        if is_reference(name):
            name, changes = DEFAULT_PRESETS["own"], {**changes, "agent": name}
        changes = with_own_learner(changes)
        lineage = self._lineage(name)
        named = [table["variant"] for table in (*lineage, changes) if "variant" in table]
        variant = str(named[-1]) if named else Recipe.variant
        settings: dict[str, Any] = {}
        for table in lineage:
            own = {key: table[key] for key in table.keys() - {"about", "base", *VARIANTS}}
            special = table.get(variant, {}) if variant in VARIANTS else {}
            if not isinstance(special, dict):
                raise InputError(f"{variant} must be a table of settings.")
            settings = overlaid(overlaid(settings, with_own_learner(own)), special)
        own_agent = settings.get("agent", "ntuple")
        if "agent" in changes and changes["agent"] != own_agent:
            make_recipe({"agent": changes["agent"]})
            raise InputError(f"The preset {name} trains {own_agent}, not {changes['agent']}.")
        settings = overlaid(settings, changes)
        *better, last = _each_network(settings)
        too_large: list[Recipe] = []
        for own in better:
            with suppress(InputError):  # A smaller one may allow these settings.
                recipe = make_recipe(own, changes)
                if free_bytes is None or recipe.array_bytes <= free_bytes:
                    break
                too_large.append(recipe)
        else:
            recipe = make_recipe(last, changes)
        if too_large and recipe.array_bytes < too_large[0].array_bytes:
            logging.getLogger("tui2048").warning(
                "There is too little free memory for the network %s, which takes %.1f GB. "
                "This run gets the smaller %s, and will be weaker.",
                too_large[0].network_name,
                too_large[0].array_bytes / 1e9,
                recipe.network_name,
            )
        playable(recipe.rules)
        if not recipe.budget:
            raise InputError("It needs a budget: games, minutes, or for a DQN steps.")
        return recipe

    def _lineage(self, name: object, children: tuple[object, ...] = ()) -> list[dict[str, Any]]:
        """A preset's bases, the oldest first, and then itself."""
        if not isinstance(name, str) or name not in self._tables:
            raise InputError(
                f"There is no preset {excerpt(name)}. `tui2048 train --list-presets` lists them."
            )
        if name in children or len(children) > 50:
            raise InputError(f"The bases of {name} go round in a circle.")
        table = self._tables[name]
        bases = self._lineage(table["base"], (*children, name)) if "base" in table else []
        return [*bases, table]


def _each_network(settings: dict[str, Any]) -> list[dict[str, Any]]:
    """The settings with each of the networks that they list, or as they are if they list none."""
    networks = settings.get("network")
    if not (isinstance(networks, list) and networks):
        return [settings]
    if settings.get("size") is not None and Size.of(settings["size"]) != USUAL_SIZE:
        # Other patterns will stand in there, which an entry's own settings were not chosen for.
        networks = [each.get("network") if isinstance(each, dict) else each for each in networks]
    entries = (each if isinstance(each, dict) else {"network": each} for each in networks)
    return [entry | settings | {"network": entry.get("network")} for entry in entries]


def _read(path: Path) -> dict[str, Any]:
    try:
        with path.open("rb") as file:
            data = file.read(_MAX_FILE_BYTES + 1)
        if len(data) > _MAX_FILE_BYTES:
            raise InputError("It is over the limit of 1 MiB.")
        tables = tomllib.loads(re.sub(r"\r\n?", "\n", decode(data)))
    except (OSError, ValueError, RecursionError) as error:
        raise InputError(f"Can't read the presets in {path}: {describe(error)}") from None
    for name, table in tables.items():
        if not isinstance(table, dict) or not _NAME.fullmatch(name):
            raise InputError(
                f"{path}: {excerpt(name)} is not a preset. Start each with a line like [my-preset]."
            )
    return tables
