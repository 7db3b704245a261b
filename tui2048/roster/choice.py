"""The options with which a person chooses an agent. `resolving` turns them into one."""

from __future__ import annotations

from dataclasses import dataclass, replace

from tui2048.agents.amateur.levels import check_level
from tui2048.agents.base import Limit
from tui2048.agents.custom import plugins
from tui2048.agents.recipes.style import DEFAULT_SIMULATIONS, GUIDES, SearchStyle
from tui2048.agents.registry import AGENTS, KINDS, LEARNERS
from tui2048.engine.support.checks import check_choice, plain
from tui2048.engine.support.errors import InputError

#: In place of a level: the coach's own standard.
BEST = "best"
WITH_MODELS = [name for name, kind in KINDS.items() if kind.takes_model]
#: What each guide does for a tree search.
_GUIDED = {
    "ntuple": "Learned patterns rate them",
    "dqn": "A neural network rates them",
    "heuristic": "A formula rates them",
    "random": "Random games rate them",
}


@dataclass(frozen=True)
class AgentChoice:
    """An agent as a person asks for it: plain options, checked only against each other."""

    #: None for the agent of the model: the one given, or else the one in use.
    name: str | None = None
    model: str | None = None
    limit: Limit = Limit()  # noqa: RUF009 (it is frozen)
    #: For mcts: the kind of model that guides it, or random.
    guide: str | None = None
    style: SearchStyle = SearchStyle()  # noqa: RUF009
    #: The amateur's level; or for a hint or a review the person's, which may be `BEST`.
    level: int | str | None = None

    def __post_init__(self) -> None:
        if not plugins.is_reference(self.name):
            check_choice("agent", self.name, AGENTS)
        if self.level is not None:
            level = int(self.level) if str(self.level).isdecimal() else plain(self.level)
            check_level(level, *([BEST] if self.name != "amateur" else []))
            object.__setattr__(self, "level", level)
        check_choice("guide", self.guide, GUIDES)
        if self.model is not None and self.name not in (None, *WITH_MODELS):
            *others, last = WITH_MODELS
            raise InputError(
                f"The {self.name} agent takes no model; {', '.join(others)} and {last} do."
            )
        if self.model is not None and self.guide not in (None, *LEARNERS):
            what = (
                "Random rollouts take"
                if self.guide == "random"
                else f"The {self.guide} guide takes"
            )
            raise InputError(f"{what} no model. Leave out --model or --guide.")
        if self.limit.simulations or self.guide or self.style != SearchStyle():
            if plugins.is_reference(self.name) and self.guide is None:
                return  # A value function guides the search.
            if self.name not in (None, "mcts"):
                raise InputError(
                    "--simulations, --guide, --rollout, --backup, --pick and --uct-c are for mcts, "
                    f"not {self.name}."
                )
            object.__setattr__(self, "name", "mcts")

    @classmethod
    def of(
        cls,
        agent: str | None = None,
        model: str | None = None,
        depth: int | None = None,
        think_ms: int | None = None,
        simulations: int | None = None,
        guide: str | None = None,
        rollout: int | None = None,
        backup: str | None = None,
        pick: str | None = None,
        level: int | str | None = None,
        uct_c: float | None = None,
    ) -> AgentChoice:
        """The choice that the agent options of a command make."""
        limit = Limit(depth, think_ms, simulations)
        return cls(
            agent, model, limit, guide, SearchStyle(rollout, backup, pick, uct_c), level=level
        )

    def or_depth(self, depth: int) -> AgentChoice:
        """This choice, with a repeatable limit if it has none: the depth, or mcts's simulations.

        The coach needs none to be repeatable.
        """
        if self.name == "coach":
            return self
        usual = Limit(simulations=DEFAULT_SIMULATIONS) if self.name == "mcts" else Limit(depth)
        return replace(self, limit=self.limit.or_else(usual))

    @property
    def is_plain(self) -> bool:
        """Whether it names no model, no limit, and no agent but the coach."""
        return self.name in (None, "coach") and self.model is None and not self.limit.is_set

    @property
    def model_kind(self) -> str | None:
        """The kind of model that this choice needs, or None where either will do."""
        return self.guide if self.name in ("mcts", "coach") else self.name

    @property
    def about(self) -> str:
        """How one of our agents plays, in a few words."""
        about = KINDS[self.name or "coach"].about
        return f"{about}. {_GUIDED[self.guide]}" if self.guide else about

    def __str__(self) -> str:
        return " · ".join(filter(None, (self.name, self.model or self.guide))) or "the coach"


@dataclass(frozen=True)
class HintSettings:
    """What stands in for the options that a person leaves out, when the agent is for hints."""

    #: The agent that they have set, if any. It gives way under rules for which it has no model.
    agent: str | None = None
    #: The limit for any agent but the coach. With no limit, the coach's hints match its grades.
    limit: Limit = Limit()  # noqa: RUF009 (it is frozen)
