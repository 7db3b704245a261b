"""How often the amateur of a level makes their target from a board."""

from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from tui2048.engine.board import Board
from tui2048.engine.support.errors import InputError

from ..models.file import ModelFile
from . import ahead_kernels, chance_kernels
from .agent import HabitGuide
from .levels import SAFE, habits_at
from .recipe import TARGETS, AmateurRecipe
from .styles import STYLES, Style


class Assessment(NamedTuple):
    """How the amateur sees a board. Each list has an entry for each direction."""

    #: How often they make their target after the move.
    chances: list[float]
    #: How often they play it.
    odds: list[float]
    #: Its features, in the order of `Habits`.
    features: list[list[float]]
    #: Its value to the teacher, from a search to `depth`.
    values: list[float]
    depth: int
    style: Style


class ChanceModel:
    """One level's learned chances, steadied by a short search. It is safe among threads."""

    def __init__(self, path: Path) -> None:
        with ModelFile(path) as model:
            if not isinstance(recipe := model.info.recipe, AmateurRecipe):
                raise InputError(f"The model {path.stem} is no amateur's.")
            self._weights = model.array("weights").reshape(TARGETS, -1)
        self.level, self._network = recipe.level, recipe.build_network()
        self.guide = HabitGuide(habits_at(self.level))
        self._spare_arguments: list[tuple[Any, ...]] = []

    def knows(self, board: Board) -> bool:
        """Whether a board's target is one that the model has learned."""
        return board.top_tile < self.level << TARGETS - 1

    def assess(self, board: Board) -> Assessment:
        """How the amateur sees a board that it `knows`."""
        try:
            arguments = self._spare_arguments.pop()
        except IndexError:
            arguments = self._new_arguments()
        *_, sights, nodes = arguments
        sights["board"][0] = np.frombuffer(board.codes, np.uint8)
        depth, sight, node = ahead_kernels.search(*arguments), sights[0], nodes[0]
        found = Assessment(
            node["chances"].tolist(),
            sight["odds"].tolist(),
            sight["features"].tolist(),
            [max(0.0, SAFE - danger) for danger in node["dangers"].tolist()],
            depth,
            STYLES[sight["style"]],
        )
        self._spare_arguments.append(arguments)
        return found

    def _new_arguments(self) -> tuple[Any, ...]:
        """The arguments of the search kernel, with scratch space for one thread."""
        places, level_code = chance_kernels.new_places(self._network), self.level.bit_length() - 1
        arguments = self._network, self._weights, places, level_code
        return *self.guide.kernel_arguments(), *arguments, *ahead_kernels.new_tree()
