"""Modules that an earlier release had elsewhere. Importing an old name gives the new module."""

import sys
from importlib import import_module
from importlib.machinery import ModuleSpec
from types import ModuleType
from typing import Any

MOVED = {
    "tui2048.agents.heuristic": "tui2048.agents.search.heuristic",
    "tui2048.agents.mcts.style": "tui2048.agents.recipes.style",
    "tui2048.agents.ntuple.agent": "tui2048.agents.search.learned",
    "tui2048.agents.training.games": "tui2048.agents.learning.games",
    "tui2048.agents.training.kinds": "tui2048.agents.recipes.kinds",
    "tui2048.agents.training.learner": "tui2048.agents.learning.learner",
    "tui2048.agents.training.recipe": "tui2048.agents.recipes.recipe",
    "tui2048.agents.training.schedule": "tui2048.agents.recipes.schedule",
    "tui2048.formats": "tui2048.services.formats",
    "tui2048.lab": "tui2048.background.lab",
    "tui2048.match": "tui2048.background.match",
    "tui2048.roster": "tui2048.services.roster",
    "tui2048.runs": "tui2048.services.runs",
}


class _Forwarder:
    """A finder and a loader, asked only after the usual ones have found no file."""

    def find_spec(self: Any, name: str, *_: object) -> ModuleSpec | None:
        return ModuleSpec(name, self) if name in MOVED else None

    def create_module(self, spec: ModuleSpec) -> None:
        return None

    def exec_module(self, module: ModuleType) -> None:
        sys.modules[module.__name__] = import_module(MOVED[module.__name__])


def forward_old_names() -> None:
    forwarder: Any = _Forwarder()
    sys.meta_path.append(forwarder)
