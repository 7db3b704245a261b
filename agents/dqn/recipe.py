"""The settings of a DQN learner. The defaults are the reference network and its loop."""

import re
from collections.abc import Collection, Mapping
from dataclasses import dataclass
from typing import Any, ClassVar, Self

from tui2048.engine.checks import check_choice, check_range
from tui2048.engine.errors import InputError, excerpt

from ..recipes.recipe import Recipe
from .shape import Shape

EXTRA_LAYER = 128
CHOICES = {
    "illegal": ("turn", "next-best"),
    "eviction": ("oldest", "random", "lowest"),
    "exploration": ("none", "constant", "linear", "exponential"),
    "optimiser": ("adam", "adamw"),
    "reward": ("score", "shaped", "moves"),
    "step_size": ("fixed", "tanh"),
}
#: The bytes that the replay memory takes for each move.
_ENTRY_BYTES = 64


@dataclass(frozen=True)
class DqnRecipe(Recipe):
    agent: str = "dqn"
    state: str = "before"
    discount: float = 0.99
    rate: float = 1e-4
    horizon: int = 1
    channels: int = 256
    dense: str = "16"
    extra_layer: bool = False
    outputs: int = 3
    symmetry: bool = False
    relations: bool = False
    illegal: str = "turn"
    double: bool = False
    dropout: float = 0.0
    warm_up: bool = False
    memory: int = 5000
    eviction: str = "oldest"
    exploration: str = "none"
    epsilon: float = 0.1
    explore_steps: int = 10_000
    optimiser: str = "adam"
    reward: str = "score"
    step_size: str = "fixed"
    side_by_side: int = 32
    batch: int = 32
    updates: int = 5
    target_every: int = 10
    steps: int | None = None
    device: str = "auto"
    #: In place of `explore_steps`: some games, as "10000 games", or a share of the run, as "100%".
    explore_for: str = ""

    FIXED: ClassVar[tuple[str, ...]] = (
        *Recipe.FIXED,
        *("channels", "dense", "extra_layer", "outputs", "symmetry", "relations", "reward"),
    )

    def __post_init__(self) -> None:
        super().__post_init__()
        for name, choices in CHOICES.items():
            check_choice(name.replace("_", " "), getattr(self, name), choices)
        check_range("The channels", self.channels, 0, 4096)
        check_range("The outputs", self.outputs, 3, 4)
        check_range("The dropout", self.dropout, 0, 0.9)
        check_range("Epsilon", self.epsilon, 0, 1)
        check_range("The steps of exploration", self.explore_steps, 1, 10**12)
        check_range("The games side by side", self.side_by_side, 1, 65_536)
        check_range("The batch", self.batch, 1, 65_536)
        check_range("The updates", self.updates, 1, 1000)
        check_range("The steps between copies of the target", self.target_every, 1, 10**9)
        check_range("The steps", self.steps, 1, 10**12)
        least = max(self.batch, self.side_by_side * self.horizon)
        check_range("The memory", self.memory, least, 10**9)
        if not re.fullmatch(r"\s*([1-9][0-9]{0,3}(\s+|$)){1,8}", self.dense):
            raise InputError(
                f"{excerpt(self.dense)} is not a list of dense layers. "
                "Write up to 8 widths below 10,000, such as '256 32'."
            )
        if not re.fullmatch(r"auto|cpu|(cuda|mps|xpu)(:[0-9]{1,2})?", self.device):
            raise InputError(
                f"There is no device {excerpt(self.device)}; choose auto, cpu, cuda, mps or xpu."
            )
        _ = self.exploring
        if self.symmetry and self.state != "after":
            raise InputError(
                "--symmetry turns a board and not its moves, so it needs --state after."
            )
        if self.relations and self.channels:
            raise InputError("--relations are inputs of a dense layer, so they need --channels 0.")

    @classmethod
    def fitted(cls, settings: Mapping[str, Any], chosen: Collection[str]) -> dict[str, Any]:
        """A preset's inputs give way to a network that can't take them."""
        cannot = {
            "relations": settings.get("channels", cls.channels) != 0,
            "symmetry": settings.get("state", cls.state) != "after",
        }
        off = {name: False for name in cannot.keys() - chosen if cannot[name]}
        return {**settings, **_steps_first(chosen), **off}

    def changed(self, settings: Mapping[str, Any]) -> Self:
        return super().changed({**settings, **_steps_first(settings)})

    @property
    def exploring(self) -> tuple[float, str]:
        """How long exploration takes to decay, and the unit of that: steps, games or %."""
        if not self.explore_for:
            return self.explore_steps, "steps"
        if found := re.fullmatch(r"\s*([1-9][0-9]{0,11})\s*(steps|games|%)\s*", self.explore_for):
            return int(found[1]), found[2]
        raise InputError(
            f"{excerpt(self.explore_for)} is not a time to explore for. "
            "Write '5000 steps', '10000 games', or a share of the run such as '100%'."
        )

    @property
    def shape(self) -> Shape:
        widths = [EXTRA_LAYER] * self.extra_layer + [int(word) for word in self.dense.split()]
        outputs = 1 if self.state == "after" else self.outputs
        return Shape(
            self.cap,
            self.channels,
            (*widths, outputs),
            self.symmetry,
            self.relations,
            self.rules.size,
        )

    @property
    def idle_settings(self) -> dict[str, str]:
        idle = super().idle_settings
        if self.exploration == "none":
            idle["epsilon"] = "an --exploration"
        if self.exploration in ("none", "constant"):
            idle["explore_steps"] = idle["explore_for"] = "an --exploration that decays"
        return idle

    @property
    def network_name(self) -> str:
        return str(self.shape)

    @property
    def array_bytes(self) -> int:
        """Weights, target, gradient and Adam's two moments; the memory; a batch's activations."""
        rows = max(self.batch, 4 * self.side_by_side)
        activations = 100 * self.channels + 4 * sum(self.shape.widths)
        return 20 * self.shape.size + _ENTRY_BYTES * self.memory + 4 * rows * activations

    @property
    def array_sizes(self) -> dict[str, int]:
        names = ("weights", "best", "target", "exp_avg", "exp_avg_sq")
        return {**dict.fromkeys(names, self.shape.size), "updates": 1}


def _steps_first(chosen: Collection[str]) -> dict[str, str]:
    """A chosen `explore_steps` replaces the `explore_for` of a preset or a stored model."""
    return {"explore_for": ""} if "explore_steps" in chosen and "explore_for" not in chosen else {}
