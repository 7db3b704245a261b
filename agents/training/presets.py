"""Presets: named settings, from `presets.toml` and from a user's own file."""

import logging
import re
import tomllib
from collections.abc import Mapping
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any

from tui2048.engine.rules.size import USUAL_SIZE, Size
from tui2048.engine.rules.variant import VARIANTS, playable
from tui2048.engine.support.checks import check_kind
from tui2048.engine.support.errors import InputError, describe, excerpt
from tui2048.engine.support.text import decode

from ..custom.plugins import is_reference
from ..recipes.kinds import make_recipe
from ..recipes.recipe import Recipe, overlaid
from ..registry import LEARNERS

#: The preset of each agent when none is named.
DEFAULT_PRESETS = {agent: learning.preset for agent, learning in LEARNERS.items()}
_MAX_FILE_BYTES = 1 << 20
_NAME = re.compile(r"[A-Za-z0-9][A-Za-z0-9._-]{0,47}")


@cache
def built_in() -> dict[str, Any]:
    return _read(Path(__file__).with_suffix(".toml"))


def with_own_learner(settings: Mapping[str, Any]) -> Mapping[str, Any]:
    """The settings, with an agent that is written as `FILE.py:CLASS` split into a recipe's `agent`
    and `learner`.
    """
    agent = settings.get("agent")
    check_kind("The agent", agent, str, "a name, or FILE.py:CLASS")
    return {**settings, "agent": "own", "learner": agent} if is_reference(agent) else settings


class Presets:
    """The built-in presets, and those in a user's file, which win where a name is the same."""

    def __init__(self, path: Path | None = None) -> None:
        self._users = {} if path is None else _read(path)
        self._tables = built_in() | self._users
        for name, table in self._users.items():
            try:
                # A switch that the preset turns on counts as chosen, so it is never turned off.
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
            choice = {key: table[key] for key in table.keys() - {"about", "base", *VARIANTS}}
            special = table.get(variant, {}) if variant in VARIANTS else {}
            if not isinstance(special, dict):
                raise InputError(f"{variant} must be a table of settings.")
            settings = overlaid(overlaid(settings, with_own_learner(choice)), special)
        own_agent = settings.get("agent", "ntuple")
        if "agent" in changes and changes["agent"] != own_agent:
            make_recipe({"agent": changes["agent"]})
            raise InputError(f"The preset {name} trains {own_agent}, not {changes['agent']}.")
        settings = overlaid(settings, changes)
        *better, last = _each_network(settings)
        too_large: list[Recipe] = []
        for choice in better:
            with suppress(InputError):  # A network that refuses these settings is passed over.
                recipe = make_recipe(choice, changes)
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

    def _lineage(self, name: object) -> list[dict[str, Any]]:
        """A preset's bases, the oldest first, and then itself.

        A built-in preset always builds on built-in ones. So does a user's preset that names itself
        as its base.
        """
        lineage: list[dict[str, Any]] = []
        tables = self._tables
        while name is not None:
            if not isinstance(name, str) or name not in tables:
                raise InputError(
                    f"There is no preset {excerpt(name)}. "
                    "`tui2048 train --list-presets` lists them."
                )
            table = tables[name]
            if any(table is later for later in lineage):
                raise InputError(f"The bases of {name} go round in a circle.")
            lineage.insert(0, table)
            if name in built_in() and (table is built_in()[name] or table.get("base") == name):
                tables = built_in()
            name = table.get("base")
        return lineage


def _each_network(settings: dict[str, Any]) -> list[dict[str, Any]]:
    """The settings with each of the networks that they list, or as they are if they list none."""
    networks = settings.get("network")
    if not (isinstance(networks, list) and networks):
        return [settings]
    if settings.get("size") is not None and Size.of(settings["size"]) != USUAL_SIZE:
        # On another size the networks are replaced, so the settings that go with each one are
        # dropped.
        networks = [
            entry.get("network") if isinstance(entry, dict) else entry for entry in networks
        ]
    entries = (entry if isinstance(entry, dict) else {"network": entry} for entry in networks)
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
