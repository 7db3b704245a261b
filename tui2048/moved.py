"""Keeps the names of earlier releases working, so that no other code has to.

Importing a module that has moved gives the new module. The names that a module has lost are put
back by `retired`, as soon as that module is imported.
"""

import sys
from collections.abc import Callable
from functools import partial
from importlib import import_module
from importlib.machinery import ModuleSpec, PathFinder
from types import ModuleType
from typing import Any

from .retired import RESTORERS

MOVED = {
    "tui2048.agents.evaluation": "tui2048.agents.measuring.series",
    "tui2048.agents.guide": "tui2048.agents.guides.guide",
    "tui2048.agents.guided": "tui2048.agents.guides.agent",
    "tui2048.agents.heuristic": "tui2048.agents.search.heuristic",
    "tui2048.agents.mcts.style": "tui2048.agents.recipes.style",
    "tui2048.agents.memory": "tui2048.agents.machine.memory",
    "tui2048.agents.ntuple.agent": "tui2048.agents.search.learned",
    "tui2048.agents.ntuple.table_kernels": "tui2048.agents.ntuple.weight_kernels",
    "tui2048.agents.plugins": "tui2048.agents.custom.plugins",
    "tui2048.agents.simple": "tui2048.agents.baselines",
    "tui2048.agents.stats": "tui2048.agents.measuring.summary",
    "tui2048.agents.training.games": "tui2048.agents.learning.games",
    "tui2048.agents.training.kinds": "tui2048.agents.recipes.kinds",
    "tui2048.agents.training.learner": "tui2048.agents.learning.learner",
    "tui2048.agents.training.recipe": "tui2048.agents.recipes.recipe",
    "tui2048.agents.training.schedule": "tui2048.agents.recipes.schedule",
    "tui2048.coach": "tui2048.teaching",
    "tui2048.coach.grading": "tui2048.teaching.grading",
    "tui2048.coach.judge": "tui2048.teaching.judge",
    "tui2048.coach.odds": "tui2048.teaching.odds",
    "tui2048.coach.practice": "tui2048.teaching.practice",
    "tui2048.coach.reasons": "tui2048.teaching.reasons",
    "tui2048.coach.review": "tui2048.teaching.review",
    "tui2048.coach.sandbox": "tui2048.teaching.sandbox",
    "tui2048.coach.standings": "tui2048.teaching.standings",
    "tui2048.formats": "tui2048.services.formats",
    "tui2048.lab": "tui2048.background.lab",
    "tui2048.match": "tui2048.background.match",
    "tui2048.roster": "tui2048.services.roster",
    "tui2048.runs": "tui2048.services.runs",
}


class _Finder:
    """An import hook, which is asked before the usual ones."""

    def find_spec(self, name: str, path: Any = None, target: Any = None) -> ModuleSpec | None:
        """How to import a module that has moved or lost names; None for any other."""
        if name in MOVED:
            loader: Any = _Forwarder()
            return ModuleSpec(name, loader)
        spec: Any = PathFinder.find_spec(name, path) if name in RESTORERS else None
        if spec is not None:
            spec.loader.exec_module = partial(_run_and_restore, spec.loader.exec_module)
        return spec  # type: ignore[no-any-return]


class _Forwarder:
    """A loader that gives the new module in place of the old."""

    def create_module(self, spec: ModuleSpec) -> None:
        return None

    def exec_module(self, module: ModuleType) -> None:
        sys.modules[module.__name__] = import_module(MOVED[module.__name__])


def _run_and_restore(run: Callable[[ModuleType], None], module: ModuleType) -> None:
    run(module)
    RESTORERS[module.__name__](module)


def forward_old_names() -> None:
    """Install the hook, and restore the names of the modules that are imported already."""
    finder: Any = _Finder()
    imported = RESTORERS.keys() & sys.modules.keys()
    sys.meta_path.insert(0, finder)
    for name in imported:
        RESTORERS[name](sys.modules[name])
