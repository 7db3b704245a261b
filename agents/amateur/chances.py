"""How often the amateur of a level makes their target from a board."""

from pathlib import Path

import numpy as np

from tui2048.engine.board import Board
from tui2048.engine.errors import InputError
from tui2048.engine.kernels.batch import as_array
from tui2048.engine.kernels.compiler import Array
from tui2048.engine.rules import USUAL

from ..models.file import ModelFile
from . import chance_kernels
from .agent import HabitGuide
from .levels import habits_at
from .recipe import TARGETS, AmateurRecipe

#: The search looks one more move ahead while that takes no more boards than this.
_MOST_BOARDS = 400
_MOST_MOVES_AHEAD = 3


class ChanceModel:
    """One level's learned chances, steadied by a short search. It is safe among threads."""

    def __init__(self, path: Path) -> None:
        with ModelFile(path) as model:
            if not isinstance(recipe := model.info.recipe, AmateurRecipe):
                raise InputError(f"The model {path.stem} is no amateur's.")
            self._weights = model.array("weights").reshape(TARGETS, -1)
        self.level, self._network = recipe.level, recipe.build_network()
        self.guide = HabitGuide(habits_at(self.level))

    def knows(self, board: Board) -> bool:
        """Whether a board's target is one that the model has learned."""
        return board.top_tile < self.level << TARGETS - 1

    def assess(self, board: Board) -> tuple[np.void, list[float]]:
        """How the amateur sees a board that it `knows`, and the chance after each direction."""
        sights = self.guide.see(as_array([board]))
        return sights[0], self._after_moves(sights, _MOST_MOVES_AHEAD)[0].tolist()

    def _after_moves(self, sights: Array, ahead: int) -> Array:
        """For each sight, the chance after each move, looking up to so many moves ahead."""
        chances = np.empty((len(sights), 4))
        places = chance_kernels.new_places(self._network)
        level_code = self.level.bit_length() - 1
        chance_kernels.value_all(self._network, self._weights, places, level_code, sights, chances)
        is_open = (chances > 0) & (chances < 1)
        after = sights["after"][is_open]
        rows, cells = np.nonzero(after == 0)
        if ahead and 0 < 2 * len(rows) <= _MOST_BOARDS:
            boards = np.repeat(after[rows, None], 2, axis=1)
            boards[np.arange(len(rows)), :, cells] = 1, 2
            following = self.guide.see(boards.reshape(-1, 16))
            means = (following["odds"] * self._after_moves(following, ahead - 1)).sum(axis=1)
            by_cell = means.reshape(-1, 2) @ (1 - USUAL.large_spawn, USUAL.large_spawn)
            chances[is_open] = np.bincount(rows, by_cell) / np.bincount(rows)
        return chances
