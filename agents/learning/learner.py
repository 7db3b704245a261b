"""What the training driver asks of a learner."""

from collections.abc import Callable, Mapping, Sequence
from importlib.util import find_spec
from pathlib import Path
from typing import NamedTuple, Protocol, runtime_checkable

from tui2048.engine.support.errors import missing_extra

from ..guides.guide import Guide
from ..models.file import ArraySource, ModelFile
from ..recipes.recipe import Recipe
from ..registry import LEARNERS, resolve

SLICE_SECONDS = 0.05


class Slice(NamedTuple):
    """A short spell of training, and the games that ended in it."""

    moves: int
    scores: list[int]
    top_tiles: list[int]
    #: Each game's place among those that the run has started, from 0.
    numbers: list[int]
    #: The steps of a learner that counts them, and what it measured in them, such as its loss.
    steps: int = 0
    measures: Mapping[str, Sequence[float]] = {}
    #: For an n-tuple network: the sum of the sizes of its TD errors, and their number.
    td_errors: tuple[float, int] = (0.0, 0)


#: Trains for about SLICE_SECONDS, mostly without the GIL. Gives None when its budget is spent.
Worker = Callable[[], Slice | None]


class Learner(Protocol):
    def workers(self, threads: int) -> list[Worker]:
        """Workers, compiled and ready, that keep so many threads busy."""

    def set_rate(self, rate: float) -> None:
        """Change the learning rate. Workers may be running."""

    def arrays(self) -> dict[str, ArraySource]:
        """All that a checkpoint must hold. Workers may be running."""

    def guide(self) -> Guide:
        """Plays by the weights as they are at each call. Workers may be running."""


@runtime_checkable
class UsesTables(Protocol):
    """A learner that can let exact tables make some of its moves."""

    def use_tables(self, paths: Sequence[Path]) -> None:
        """Give it the tables' files. This must be called before `workers`."""


def require_learner(recipe: Recipe) -> None:
    if needs := LEARNERS[recipe.agent].needs:
        what, module, extra = needs
        if find_spec(module) is None:
            raise missing_extra(f"Training {what}", extra)


def make_learner(recipe: Recipe, seed: int, model: ModelFile | None) -> Learner:
    """The learner for a recipe. This is slow, as it imports numba or PyTorch."""
    learner: Learner = resolve(LEARNERS[recipe.agent].learner)(recipe, seed, model)
    return learner
