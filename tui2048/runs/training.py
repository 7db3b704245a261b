"""Starting a training run on a named model in the data directory."""

from collections.abc import Mapping
from contextlib import ExitStack, closing
from pathlib import Path
from typing import Any

from tui2048.agents.machine import memory
from tui2048.agents.machine.cores import usable_cores
from tui2048.agents.models.file import read_info
from tui2048.agents.recipes.recipe import BUDGETS, warn_of_idle
from tui2048.agents.training.driver import Training
from tui2048.agents.training.presets import DEFAULT_PRESETS, Presets, with_own_learner
from tui2048.agents.training.tensorboard import TensorBoard
from tui2048.engine.rules.chance import fresh_seed
from tui2048.engine.support.errors import InputError
from tui2048.storage import catalogue, tables
from tui2048.storage.store import MODELS

#: The share of free memory that a preset with a choice of networks may take.
_MEMORY_SHARE = 0.7
#: Threads write the same hot weights without locks, so very many get in each other's way.
_MOST_DEFAULT_THREADS = 8


def default_threads(spare: int = 0) -> int:
    """A thread for each core, but for some to spare."""
    return max(1, min(usable_cores() - spare, _MOST_DEFAULT_THREADS))


def start_training(
    changes: Mapping[str, Any],
    *,
    preset: str | None = None,
    presets: Presets | None = None,
    name: str | None = None,
    resume: bool = False,
    threads: int | None = None,
    seed: int | None = None,
    tensorboard: Path | None = None,
) -> Training:
    """Check the settings, reserve the model until the run ends, and begin.

    A resumed run keeps the model's settings but for `changes`, and by default spends what an
    interrupted run had left of its budget.
    """
    if resume and preset is not None:
        raise InputError("A resumed model keeps its own settings, so leave out --preset.")
    budget, changes = None, with_own_learner(changes)
    with ExitStack() as unless_started:
        if resume:
            claim = unless_started.enter_context(catalogue.claim_existing(name))
            info = read_info(claim.path)
            recipe = info.recipe.resumed(changes)
            if not changes.keys() & BUDGETS:
                budget = info.unspent
        else:
            room = int(_MEMORY_SHARE * memory.free_memory())
            usual = DEFAULT_PRESETS.get(changes.get("agent", ""), DEFAULT_PRESETS["ntuple"])
            recipe = (presets or Presets()).recipe(preset or usual, changes, room)
            if name is None:
                claim = MODELS.claim_numbered(preset or recipe.agent)
            else:
                claim = MODELS.claim(name, advice=", or add --resume to train on")
            unless_started.enter_context(claim)
        warn_of_idle(recipe, changes)
        board = None
        if tensorboard is not None:
            board = unless_started.enter_context(closing(TensorBoard(tensorboard / claim.name)))
        training = Training(
            recipe,
            claim.path,
            seed=fresh_seed() if seed is None else seed,
            threads=default_threads() if threads is None else threads,
            resume=resume,
            budget=budget,
            endgames=list(map(tables.find, getattr(recipe, "endgames", "").split())),
            tensorboard=board,
        )
        training.start(on_end=unless_started.pop_all().close)
    return training
