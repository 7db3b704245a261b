"""A guide values the moves on many boards at once. Tree search and the DQN agent play by one."""

from __future__ import annotations

from abc import ABC, abstractmethod
from pathlib import Path
from typing import Any, NamedTuple

from numpy.typing import NDArray

from tui2048.engine.rules import Variant

from .models.file import ModelFile
from .registry import LEARNERS, resolve


class Worths(NamedTuple):
    """For each board and direction, in the guide's unit."""

    #: What the move earns at once.
    gains: NDArray[Any]
    #: That, plus the discounted value of what follows; -inf where the move is illegal.
    worths: NDArray[Any]


class Guide(ABC):
    """Safe among threads."""

    variant: Variant
    discount: float
    unit: str
    #: Whether it values boards by itself, with no rollout.
    has_values: bool = True

    @abstractmethod
    def worths(
        self, boards: NDArray[Any], rollout: int = 0, seeds: NDArray[Any] | None = None
    ) -> Worths:
        """Value each move, after `rollout` more moves of the guide's own with seeded spawns."""


def load_guide(path: Path, variant: Variant) -> Guide:
    """The guide in a model file of any kind."""
    with ModelFile(path) as model:
        model.require_variant(variant)
        guide: Guide = resolve(LEARNERS[model.info.recipe.agent].guide)(model, variant)
    return guide
