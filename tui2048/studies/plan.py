"""What a study compares: a row for each preset and each setting of a sweep, and for each agent."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cache
from itertools import product
from math import ceil
from typing import Any

from tui2048.agents.base import Agent
from tui2048.agents.measuring.series import Series
from tui2048.agents.recipes.recipe import Recipe, warn_of_idle
from tui2048.agents.training.presets import Presets
from tui2048.agents.training.trial import Trial, TrialResult, checking
from tui2048.engine.rules.variant import Variant
from tui2048.engine.support.errors import InputError, excerpt
from tui2048.roster.choice import AgentChoice
from tui2048.roster.resolving import build_agent, rules_for, warn_of_idle_limit

_MOST_ROWS = 1000
_AGENT_OPTIONS = {
    **dict.fromkeys(("depth", "think_ms", "simulations", "rollout", "level"), int),
    **dict.fromkeys(("model", "guide", "backup", "pick"), str),
    "uct_c": float,
}


@dataclass(frozen=True)
class Baseline:
    """A run with no training: an agent plays the games that a trial of its seed is judged on."""

    choice: AgentChoice
    rules: Variant
    seed: int
    eval_games: int
    #: The memory to reserve for it: as much as the coach takes.
    memory_bytes = 1 << 30

    def require(self) -> None:
        """Refuse an agent that can't play under the rules."""
        self._agent().credit(self.rules)

    def run(
        self, scratch: str | None = None, is_wanted: Callable[[], bool] = lambda: True
    ) -> TrialResult:
        series = Series(self.rules, self.eval_games, self.seed)
        return TrialResult.of(series.play(self._agent(), on_progress=checking(is_wanted)))

    def _agent(self) -> Agent:
        return build_agent(self.choice, rules_for(self.choice, self.rules), 1, self.seed)


@dataclass(frozen=True)
class Entrant:
    """A row of a study, with its run for each seed."""

    #: The preset, or the agent as it was written.
    name: str
    runs: Sequence[Trial | Baseline]
    rules: Variant
    #: This row's value of each setting of a sweep.
    varied: Mapping[str, Any] = field(default_factory=dict)

    @property
    def label(self) -> str:
        """Such as `td-after rate=0.01`."""
        return " ".join([self.name, *(f"{name}={value}" for name, value in self.varied.items())])


def trained(
    presets: Presets,
    names: Sequence[str],
    changes: Mapping[str, Any],
    sweep: Mapping[str, Sequence[Any]],
    trial: Callable[..., Sequence[Trial]],
) -> list[Entrant]:
    """A row for each preset with each mix of the sweep's values. `trial` gives a recipe's runs."""

    @cache
    def is_own(name: str) -> bool:
        """Whether a preset trains a person's own learner.

        `set` is given only to those, so that ours can be in the same study.
        """
        return "set" in changes and presets.recipe(name, {}).agent == "own"

    for name, values in sweep.items():
        if name in changes or name in changes.get("set", ()):
            raise InputError(f"The setting {name} is both fixed and varied. Choose one.")
        if not values:
            raise InputError(f"Give the setting {name} at least one value to vary over.")
    entrants = list[Entrant]()
    for name, values in product(dict.fromkeys(names), product(*sweep.values())):
        if len(entrants) == _MOST_ROWS:
            raise InputError(f"A study is limited to {_MOST_ROWS:,} rows.")
        varied = dict(zip(sweep, values, strict=True))
        given = {**changes, **varied}
        if any(map(is_own, names)) and not is_own(name):
            given.pop("set", None)
        recipe = presets.recipe(name, given)
        warn_of_idle(recipe, given)
        entrants.append(Entrant(name, trial(recipe), recipe.rules, varied))
    return entrants


def shortened(recipe: Recipe, share: float) -> Recipe:
    """A recipe with a share of each of its budgets. Games and steps are rounded up."""
    budget = {name: share * limit for name, limit in recipe.budget.items()}
    return recipe.changed(
        {n: amount if n == "minutes" else ceil(amount) for n, amount in budget.items()}
    )


def untrained(written: str, rules: Variant, seeds: int, eval_games: int) -> Entrant:
    """The row of an agent, written with any options after it: `expectimax depth=2`."""
    name, *words = written.split() or [""]
    options: dict[str, Any] = {}
    for word in words:
        option, _, value = word.partition("=")
        option = option.replace("-", "_")
        try:
            options[option] = _AGENT_OPTIONS[option](value)
        except (KeyError, ValueError):
            raise InputError(
                f"{excerpt(word)} is no option of an agent. Write one as depth=2; they are "
                f"{', '.join(_AGENT_OPTIONS)}."
            ) from None
    choice = AgentChoice.of(name, **options).or_depth(1)
    warn_of_idle_limit(choice, rules)
    runs = [Baseline(choice, rules, seed, eval_games) for seed in range(1, seeds + 1)]
    return Entrant(" ".join(written.split()), runs, rules)
