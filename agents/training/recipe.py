"""The settings of a training run."""

from collections.abc import Mapping
from dataclasses import asdict, dataclass, fields
from typing import Any, get_args

from tui2048.engine.errors import InputError, excerpt
from tui2048.engine.rules import get_variant

from ..base import check_range
from ..ntuple.network import Network
from .schedule import Schedule

MAX_HORIZON = 15
ORDERS = ("forward", "backward", "replay")
BUDGETS = ("games", "minutes")
#: The settings that give the weights their meaning, and so can't change when a run resumes.
_NETWORK_SETTINGS = ("cap", "large", "objective", "discount", "state", "shared")
FIXED_SETTINGS = ("variant", "network", *_NETWORK_SETTINGS)


@dataclass(frozen=True)
class Recipe:
    """What to learn, how, and for how long. `docs/training.md` explains each setting."""

    agent: str = "ntuple"
    variant: str = "2048"
    network: str = "4x6"
    cap: int = 16
    large: int = 7
    objective: str = "score"
    discount: float = 1.0
    state: str = "after"
    shared: bool = True
    optimism: float = 0.0
    order: str = "forward"
    rate: float = 0.1
    schedule: str = ""
    decay: float = 0.1
    coherence: bool = False
    lam: float = 0.0
    horizon: int = 3
    thinning: float = 0.0
    restarts: int = 0
    rewind: int = 100_000
    keep_best: bool = False
    games: int | None = None
    minutes: float | None = None

    def __post_init__(self) -> None:
        for field in fields(self):
            kinds = get_args(field.type) or (field.type,)
            value = getattr(self, field.name)
            if type(value) not in kinds and not (type(value) is int and float in kinds):
                raise InputError(f"The setting {field.name} can't be {excerpt(value)}.")
        if self.agent != "ntuple":
            raise InputError(f"Only the ntuple agent can be trained, not {excerpt(self.agent)}.")
        if not 0 < self.rate <= 2:
            raise InputError(f"The rate must be above 0 and at most 2, not {self.rate}.")
        if self.minutes is not None and not 0 < self.minutes < float("inf"):
            raise InputError(f"The minutes must be a number above 0, not {self.minutes}.")
        check_range("Lambda", self.lam, 0, 1)
        check_range("The horizon", self.horizon, 1, MAX_HORIZON)
        check_range("The thinning", self.thinning, 0, 100)
        check_range("The restarts", self.restarts, 0, 1000)
        check_range("The rewind", self.rewind, 1, 100_000)
        check_range("The games", self.games, 1, 10**12)
        check_range("The optimism", self.optimism, 0, 10**9)
        check_range("The decay", self.decay, 0, 1)
        if self.order not in ORDERS:
            raise InputError(
                f"There is no order {excerpt(self.order)}; choose {', '.join(ORDERS)}."
            )
        if self.order == "replay" and self.lam:
            raise InputError("Replay learns from single moves, so it needs --lambda 0.")
        if self.order != "forward" and self.thinning:
            raise InputError(f"The {self.order} order can't thin errors, so it needs --thinning 0.")
        Schedule.parse(self.schedule)
        self.build_network()

    def build_network(self) -> Network:
        settings = {name: getattr(self, name) for name in _NETWORK_SETTINGS}
        return Network.parse(self.network, get_variant(self.variant), **settings)

    @property
    def table_bytes(self) -> int:
        """The memory for training: a float32 for each weight, and two more under coherence."""
        return self.build_network().size * (12 if self.coherence else 4)

    def changed(self, settings: Mapping[str, Any]) -> "Recipe":
        """This recipe with other settings."""
        known = {field.name for field in fields(self)}
        if unknown := sorted(settings.keys() - known):
            raise InputError(f"There is no setting {excerpt(unknown[0])}.")
        return Recipe(**overlaid(asdict(self), settings))


def overlaid(settings: Mapping[str, Any], changes: Mapping[str, Any]) -> dict[str, Any]:
    """Settings with changes. A new budget of games or minutes replaces the old."""
    cleared = dict.fromkeys(BUDGETS if changes.keys() & BUDGETS else ())
    return {**settings, **cleared, **changes}


def resumed(stored: Recipe, changes: Mapping[str, Any]) -> Recipe:
    """The recipe of a stored model with some settings changed, where they may be."""
    recipe = stored.changed(changes)
    if recipe.build_network() != stored.build_network():
        name = next(key for key in FIXED_SETTINGS if getattr(recipe, key) != getattr(stored, key))
        raise InputError(
            f"The model's {name} is {getattr(stored, name)}, and a resumed run can't change it."
        )
    return recipe
