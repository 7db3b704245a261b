"""From a DQN's outputs to the worth of each move, and the gains that it learns from."""

from collections.abc import Callable
from functools import partial

import numpy as np

from tui2048.engine.kernels.batch import Slides, slide_many, spawn_many
from tui2048.engine.kernels.compiler import Array
from tui2048.engine.rules.variant import Variant

from ..guides.guide import Guide, Worths
from ..models.file import ModelFile
from .network import forward
from .recipe import DqnRecipe

#: For each kind of reward, how much one unit of the network's output stands for.
SCALES = {"score": 256.0, "shaped": 1.0, "moves": 128.0}
UNITS = {"score": "outlook", "shaped": "shaped reward", "moves": "survival"}
#: A rollout ends once the discount has left its moves less weight than this.
_FADED = 1e-3


def move_gains(kind: str, boards: Array, slides: Slides) -> Array:
    """What each move on each board earns, as the network learns it."""
    if kind == "moves":
        return np.full_like(slides.rewards, 1 / SCALES["moves"])
    earned: Array = slides.rewards / np.float32(SCALES["score"])
    if kind == "shaped":
        earned += slides.after.max(axis=2) - boards.max(axis=1, keepdims=True)
        earned += (boards != 0).sum(axis=1, keepdims=True) - (slides.after != 0).sum(axis=2)
    return earned


def routes(recipe: DqnRecipe, legal: Array) -> Array:
    """For each board, the move that each output plays, or -1 for none.

    An output whose move is illegal plays the next legal direction in turn, or under `next-best`
    plays nothing. With three outputs, the fourth move is played only in place of an illegal one.
    """
    moves = np.tile(np.arange(recipe.outputs), (len(legal), 1))
    allowed = legal[:, : recipe.outputs]
    for _ in range(3):
        moves = (moves + ~np.take_along_axis(legal, moves, axis=1)) % 4
    if recipe.illegal == "next-best":
        moves[~allowed & allowed.any(axis=1, keepdims=True)] = -1
    return moves


class DqnGuide(Guide):
    """Values moves by a network, on numpy or on PyTorch."""

    def __init__(
        self, recipe: DqnRecipe, outputs: Callable[[Array], Array], variant: Variant | None = None
    ) -> None:
        """The guide assumes the spawn odds of `variant`, or else those of the recipe."""
        self.variant = variant or recipe.rules
        self.discount, self.unit = recipe.discount, UNITS[recipe.reward]
        self._recipe, self._outputs = recipe, outputs

    def worths(self, boards: Array, rollout: int = 0, seeds: Array | None = None) -> Worths:
        slides = slide_many(self.variant, boards)
        scale = np.float32(SCALES[self._recipe.reward])
        gains = move_gains(self._recipe.reward, boards, slides)
        if rollout and seeds is not None:
            rows, moves = np.nonzero(slides.legal)
            worths = np.full_like(gains, -np.inf)
            later = self._roll_out(slides.after[rows, moves], rollout, 4 * seeds[rows] + moves)
            worths[rows, moves] = gains[rows, moves] + self.discount * later
        else:
            worths = self.judge(boards, slides, gains)[0]
        return Worths(gains * scale, worths * scale)

    def judge(self, boards: Array, slides: Slides, gains: Array) -> tuple[Array, Array]:
        """Each move's worth in the network's units, and the output that stands for the move."""
        worths, credited = np.full_like(gains, -np.inf), np.zeros(gains.shape, np.int64)
        if self._recipe.state == "after":
            values = self._outputs(slides.after[slides.legal])[:, 0]
            worths[slides.legal] = gains[slides.legal] + self.discount * values
            return worths, credited
        values = self._outputs(boards)
        # Each move has an output of its own.
        if (self._recipe.outputs, self._recipe.illegal) == (4, "next-best"):
            return np.where(slides.legal, values, worths), np.where(slides.legal, np.arange(4), -1)
        played = routes(self._recipe, slides.legal)
        # A move that no output plays gets the lowest value, so that it is played only if no other
        # is legal.
        worths[:], credited[:] = values.min(axis=1, keepdims=True) - 1e-3, -1
        for output in range(self._recipe.outputs):
            rows, moves = np.arange(len(boards)), played[:, output]
            higher = (moves >= 0) & (values[:, output] > worths[rows, moves])
            worths[rows[higher], moves[higher]] = values[higher, output]
            credited[rows[higher], moves[higher]] = output
        worths[~slides.legal] = -np.inf
        return worths, credited

    def _roll_out(self, after: Array, length: int, seeds: Array) -> Array:
        """Play greedy moves from all the after-states together.

        Each line ends with the network's value of its last move.
        """
        totals, live = np.zeros(len(after), np.float32), np.arange(len(after))
        for number in range(length):
            boards = spawn_many(
                after, seeds[live], np.full(len(live), number, np.int64), self.variant
            )
            slides = slide_many(self.variant, boards)
            gains = move_gains(self._recipe.reward, boards, slides)
            worths = self.judge(boards, slides, gains)[0]
            rows = np.flatnonzero(slides.legal.any(axis=1))
            moves = worths[rows].argmax(axis=1)
            live, after = live[rows], slides.after[rows, moves]
            counted = worths if number == length - 1 else gains
            totals[live] += self.discount**number * counted[rows, moves]
            if not len(live) or self.discount**number < _FADED:
                break
        return totals


def numpy_guide(recipe: DqnRecipe, weights: Array, variant: Variant | None = None) -> DqnGuide:
    shape = recipe.shape
    return DqnGuide(recipe, partial(forward, shape, shape.split(weights)), variant)


def read_guide(model: ModelFile, variant: Variant) -> DqnGuide:
    recipe = model.info.recipe
    assert isinstance(recipe, DqnRecipe)
    return numpy_guide(recipe, model.array(model.playing_array), variant)
