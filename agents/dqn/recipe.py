"""The settings of a DQN learner. The defaults are the reference network and its loop."""

import re
from collections.abc import Collection, Mapping
from dataclasses import dataclass
from typing import Any, ClassVar, Self

from tui2048.engine.support.checks import check_range
from tui2048.engine.support.errors import InputError, excerpt

from ..recipes.recipe import Recipe
from ..recipes.setting import setting
from .shape import Shape

EXTRA_LAYER = 128
#: The bytes that the replay memory takes for each move.
_ENTRY_BYTES = 64


@dataclass(frozen=True)
class DqnRecipe(Recipe):
    agent: str = "dqn"
    state: str = "before"
    discount: float = 0.99
    rate: float = 1e-4
    horizon: int = 1
    steps: int | None = setting(None, "Stop after this many steps.", within=(1, 10**12))
    channels: int = setting(256, "The channels of each convolution; 0 for none.", within=(0, 4096))
    dense: str = setting("16", "The widths of the dense layers, such as '256 32'.", metavar="TEXT")
    extra_layer: bool = setting(False, "A dense layer of 128 before the others.")
    outputs: int = setting(3, "Value 3 moves or 4.", within=(3, 4))
    symmetry: bool = setting(False, "Turn each board into one standard position.")
    relations: bool = setting(False, "Inputs that compare tiles with each other.")
    illegal: str = setting(
        "turn",
        "In place of an illegal move, play the next in turn or next-best.",
        choices=("turn", "next-best"),
    )
    double: bool = setting(False, "Double DQN targets.")
    dropout: float = setting(0.0, "The dropout rate in the dense layers.", within=(0, 0.9))
    warm_up: bool = setting(False, "Play at random until the memory is full.")
    eviction: str = setting(
        "oldest",
        "Forget the oldest, a random one, or the lowest reward.",
        choices=("oldest", "random", "lowest"),
    )
    exploration: str = setting(
        "none",
        "The chance of a random move: none, constant, linear or exponential.",
        choices=("none", "constant", "linear", "exponential"),
    )
    epsilon: float = setting(0.1, "That chance at first.", within=(0, 1), called="Epsilon")
    explore_steps: int = setting(
        10_000,
        "The steps over which that chance decays.",
        within=(1, 10**12),
        called="The steps of exploration",
    )
    explore_for: str = setting(
        "", "In place of those steps: '10000 games' or '100%'.", metavar="TEXT"
    )
    optimiser: str = setting("adam", "Use adam or adamw.", choices=("adam", "adamw"))
    reward: str = setting(
        "score",
        "Learn from the score, a shaped reward or the moves.",
        choices=("score", "shaped", "moves"),
    )
    step_size: str = setting(
        "fixed", "Each step is fixed, or scaled by tanh of the reward.", choices=("fixed", "tanh")
    )
    target_every: int = setting(
        10,
        "The steps between copies to the target network.",
        within=(1, 10**9),
        called="The steps between copies of the target",
    )
    device: str = setting("auto", "Train on auto (default), cpu, cuda, cuda:1, mps or xpu.")
    # An n-tuple network has these too, and gives them their flags.
    memory: int = 5000
    side_by_side: int = setting(32, within=(1, 65_536), called="The games side by side")
    batch: int = setting(32, within=(1, 65_536))
    updates: int = setting(5, within=(1, 1000))

    GROUP: ClassVar[str] = "DQN settings"
    FIXED: ClassVar[tuple[str, ...]] = (
        *Recipe.FIXED,
        *("channels", "dense", "extra_layer", "outputs", "symmetry", "relations", "reward"),
    )

    def __post_init__(self) -> None:
        super().__post_init__()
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
        """A preset's settings, without any `relations` or `symmetry` that the chosen network can't
        take.
        """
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
        widths = [EXTRA_LAYER] if self.extra_layer else []
        widths += [int(word) for word in self.dense.split()]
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
        """The bytes of the weights, the target, the gradient, Adam's two moments, the replay memory
        and a batch's activations.
        """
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
