"""The settings that every training run has. Each learner adds its own."""

import logging
from abc import ABC, abstractmethod
from collections.abc import Collection, Mapping
from dataclasses import asdict, dataclass, field, fields
from typing import Any, ClassVar, Self

from tui2048.engine.rules.size import SMALL_BOARD, USUAL_SIZE, Size
from tui2048.engine.rules.variant import LARGE_SPAWN_CHANCE, Variant, get_variant
from tui2048.engine.support.errors import InputError, excerpt

from ..base import MAX_SIMULATIONS
from .schedule import Schedule
from .setting import declared_in, setting
from .style import USUAL_UCT_C, SearchStyle

BUDGETS = ("games", "minutes", "steps")
MAX_HORIZON = 15
#: A length in `array_sizes` that means any will do. No kernel reads such an array, so it need not
#: be checked.
ANY_LENGTH = -1
#: Headings in the help, for settings that several learners have.
OWN_CODE, REPLAY = "Your own code", "Replay settings (DQN, or --order replay)"
SEARCH = "Settings of a search that plays the training games"


@dataclass(frozen=True)
class Recipe(ABC):
    """What to learn, how, and for how long. `docs/training.md` explains each setting."""

    agent: str = setting("", "What to train: ntuple (default), dqn, or your own FILE.py:CLASS.")
    # The rules have the flags that every command shares.
    variant: str = "2048"
    size: str = str(USUAL_SIZE)
    large_spawn: float = LARGE_SPAWN_CHANCE
    #: None for the usual goal of the size.
    goal: int | None = None
    games: int | None = setting(None, "Stop after this many games.", within=(1, 10**12))
    minutes: float | None = setting(None, "Stop after this long.")
    cap: int = setting(16, "How many tile codes the network tells apart.")
    state: str = setting(
        "after", "Value the board after or before the slide.", choices=("after", "before")
    )
    discount: float = setting(1.0, "The weight of the next move's value.")
    rate: float = setting(0.1, "The learning rate.")
    schedule: str = setting("", "When the rate steps: '10% 60%', 'every 5000'.", metavar="TEXT")
    decay: float = setting(0.1, "What each step multiplies the rate by.", within=(0, 1))
    horizon: int = setting(
        3, "The moves in a λ-return, or in a DQN's n-step return.", within=(1, MAX_HORIZON)
    )
    keep_best: bool = setting(False, "Play from the best checkpoint: by wins, then by score.")
    simulations: int = setting(
        0,
        "Have a tree search of this size play the games.",
        within=(0, MAX_SIMULATIONS),
        group=SEARCH,
    )
    # These too have shared flags: those of the agent mcts.
    rollout: int = setting(0, group=SEARCH)
    backup: str = setting("max", group=SEARCH)
    pick: str = setting("visits", group=SEARCH)
    uct_c: float = setting(USUAL_UCT_C, group=SEARCH)
    #: The texts of the person's own code, if the run has any, by the names of their files.
    source: dict[str, str] = field(default_factory=dict, hash=False, repr=False)

    #: The heading of its settings in the help.
    GROUP: ClassVar[str] = "Settings of any learner"
    #: The settings that give the weights their meaning, and so can't change when a run resumes.
    FIXED: ClassVar[tuple[str, ...]] = ("agent", "variant", "size", "cap", "state")

    def __post_init__(self) -> None:
        declared = declared_in(type(self))
        for member in fields(self):
            declared[member.name].check(member.name, member.type, getattr(self, member.name))
        object.__setattr__(self, "size", str(Size.of(self.size)))
        if not self.rules.size.is_small:
            raise InputError(
                f"Only boards of up to {SMALL_BOARD} cells can be trained on: on {self.size} one "
                "good game takes too many moves to learn from. expectimax and mcts play there."
            )
        if not 0 < self.rate <= 2:
            raise InputError(f"The rate must be above 0 and at most 2, not {self.rate}.")
        if self.minutes is not None and not 0 < self.minutes < float("inf"):
            raise InputError(f"The minutes must be a number above 0, not {self.minutes}.")
        if not 0 < self.discount <= 1:
            raise InputError("The discount must be above 0 and at most 1.")
        if not 2 <= self.cap <= len(self.rules.tiles):
            raise InputError(f"The cap must be from 2 to {len(self.rules.tiles)} in {self.rules}.")
        Schedule.parse(self.schedule)
        SearchStyle(self.rollout, self.backup, self.pick, self.uct_c)

    @property
    def rules(self) -> Variant:
        return get_variant(self.variant, self.size, self.large_spawn, self.goal)

    @property
    def search_style(self) -> SearchStyle:
        return SearchStyle(self.rollout, self.backup, self.pick, self.uct_c)

    @property
    def budget(self) -> dict[str, float]:
        """The limits that are set. The run ends at the first that it reaches."""
        return {name: limit for name in BUDGETS if (limit := getattr(self, name, None))}

    @property
    def code_path(self) -> str:
        """The person's own file that the run takes code from, or an empty text."""
        return ""

    @property
    def settings(self) -> dict[str, Any]:
        """Every setting by its name. `source` is left out, since nobody sets it."""
        return {name: value for name, value in asdict(self).items() if name != "source"}

    @property
    def settings_used(self) -> dict[str, Any]:
        """The settings that have a value, and an effect on the run."""
        idle = self.idle_settings
        settings = self.settings.items()
        return {
            name: value for name, value in settings if name not in idle and value not in (None, "")
        }

    @property
    @abstractmethod
    def network_name(self) -> str:
        """The network, in a few characters."""

    @property
    @abstractmethod
    def array_bytes(self) -> int:
        """The memory that training takes."""

    @property
    @abstractmethod
    def array_sizes(self) -> dict[str, int]:
        """The arrays that a model may hold, and the entries in each."""

    @classmethod
    def fitted(cls, settings: Mapping[str, Any], chosen: Collection[str]) -> dict[str, Any]:
        """A preset's settings, adjusted to the size of the board.

        Those that the person chose are left alone.
        """
        return dict(settings)

    @property
    def idle_settings(self) -> dict[str, str]:
        """The settings that do nothing beside the others, each with what it needs."""
        idle = {} if self.schedule else {"decay": "a --schedule"}
        if not self.simulations:
            idle |= dict.fromkeys(("rollout", "backup", "pick", "uct_c"), "--simulations")
        return idle

    def changed(self, settings: Mapping[str, Any]) -> Self:
        """This recipe with other settings."""
        known = {member.name for member in fields(self)}
        if unknown := sorted(settings.keys() - known):
            raise InputError(f"There is no setting {excerpt(unknown[0])} for {self.agent}.")
        return type(self)(**overlaid(asdict(self), settings))

    def resumed(self, changes: Mapping[str, Any]) -> Self:
        """The recipe of a stored model with some settings changed, where they may be."""
        for name in self.FIXED:
            if name in changes and not self._keeps(name, changes[name]):
                raise InputError(
                    f"The model's {name} is {getattr(self, name)}, "
                    "and a resumed run can't change it."
                )
        return self.changed(changes)

    def _keeps(self, name: str, value: Any) -> bool:
        return bool(getattr(self, name) == (str(Size.of(value)) if name == "size" else value))


def warn_of_idle(recipe: Recipe, chosen: Collection[str]) -> None:
    """Say which of the settings that a person chose do nothing."""
    for name, needs in recipe.idle_settings.items():
        if name in chosen:
            flag = name.replace("_", "-")
            logging.getLogger("tui2048").warning(
                "--%s does nothing here: it needs %s.", flag, needs
            )


def overlaid(settings: Mapping[str, Any], changes: Mapping[str, Any]) -> dict[str, Any]:
    """Some settings with changes laid over them. A new budget of any kind replaces the old one."""
    cleared = dict.fromkeys(settings.keys() & BUDGETS if changes.keys() & BUDGETS else ())
    return {**settings, **cleared, **changes}
