"""Agents by name. Each is imported only when it is built, since most need numpy and numba."""

from __future__ import annotations

import os
from contextlib import suppress
from dataclasses import dataclass, replace
from pathlib import Path

from tui2048.agents import plugins
from tui2048.agents.base import (
    AGENTS,
    MAX_THREADS,
    Agent,
    Limit,
    NotCoveredError,
    ValueFunction,
    check_choice,
    check_range,
    usable_cores,
)
from tui2048.agents.delegate import Delegate
from tui2048.agents.recipes.style import DEFAULT_SIMULATIONS, GUIDES, SearchStyle
from tui2048.agents.registry import KINDS, LEARNERS, WITHOUT_MODEL
from tui2048.agents.request import Request, Shelf
from tui2048.engine.errors import InputError
from tui2048.engine.rules import RuleChoice, Variant, get_variant

_WITH_MODELS = [name for name, kind in KINDS.items() if kind.takes_model]


@dataclass(frozen=True)
class AgentChoice:
    """An agent as a person asks for it: cheap to make, and slow only to `build`."""

    #: None for the agent of the model: the one given, or else the one in use.
    name: str | None = None
    model: str | None = None
    limit: Limit = Limit()  # noqa: RUF009 (it is frozen)
    #: For mcts: the kind of model that guides it, or random.
    guide: str | None = None
    style: SearchStyle = SearchStyle()  # noqa: RUF009
    #: Whether a named agent gives way, under rules for which it has no model.
    falls_back: bool = False
    #: Whether, with no name, it is the coach wherever the person has chosen no model of their own.
    prefers_coach: bool = False

    def __post_init__(self) -> None:
        if not plugins.is_reference(self.name):
            check_choice("agent", self.name, AGENTS)
        check_choice("guide", self.guide, GUIDES)
        if self.model is not None and self.name not in (None, *_WITH_MODELS):
            *others, last = _WITH_MODELS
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
            if self.name not in (None, "mcts"):
                raise InputError(
                    "--simulations, --guide, --rollout, --backup and --pick are for mcts, "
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
    ) -> AgentChoice:
        """From the agent options, as the commands take them."""
        limit = Limit(depth, think_ms, simulations)
        return cls(agent, model, limit, guide, SearchStyle(rollout, backup, pick))

    def or_coach(self) -> AgentChoice:
        """This choice, as it is for hints."""
        return replace(self, prefers_coach=True)

    def is_coach(self, variant: Variant) -> bool:
        with suppress(InputError):  # A model that can't be read is reported when it is built.
            return self._agent_name(variant) == "coach"
        return False

    def or_depth(self, depth: int) -> AgentChoice:
        """This choice, with a repeatable limit if it has none: the depth, or mcts's simulations.

        The coach needs none to be repeatable.
        """
        if self.name == "coach":
            return self
        usual = Limit(simulations=DEFAULT_SIMULATIONS) if self.name == "mcts" else Limit(depth)
        return replace(self, limit=usual) if self.limit == Limit() else self

    def variant(
        self, asked: RuleChoice | str | Variant | None, usual: str | Variant = "2048"
    ) -> Variant:
        """The rules to play: those asked for, and for the rest the model's, or else the usual."""
        asked = asked if isinstance(asked, RuleChoice) else RuleChoice(asked)
        if self.model is None:
            return asked.over(get_variant(usual))
        from tui2048.agents.models.file import read_info
        from tui2048.storage import catalogue

        path = catalogue.find(self.model)
        info, wanted = read_info(path), self._model_kind
        info.require_variant(rules := asked.over(info.recipe.rules), path.stem)
        if wanted not in (None, info.recipe.agent):
            raise InputError(
                f"The model {path.stem} is for the {info.recipe.agent} agent, not {wanted}."
            )
        return rules

    def build(self, variant: Variant, threads: int | None = None, seed: int | None = None) -> Agent:
        check_range("The threads", threads, 1, MAX_THREADS)
        if self.name is not None and plugins.is_reference(self.name):
            return plugins.load(self.name, self.limit)

        def agent_for(rules: Variant) -> Agent:
            own = replace(self, name=(name := self._agent_name(rules)))
            cores = threads or usable_cores()
            return Request(
                name,
                own._model_for,
                self.limit,
                cores,
                seed,
                self.guide,
                self.style,
                _shelf,
                rules,
                self._late_model_for,
            ).build()

        is_settled = self.model is not None or (self.name is not None and not self.falls_back)
        return agent_for(variant) if is_settled else Delegate(agent_for, variant)

    @property
    def _model_kind(self) -> str | None:
        """The kind of model that this choice needs, or None where either will do."""
        return self.guide if self.name in ("mcts", "coach") else self.name

    def _agent_name(self, variant: Variant) -> str:
        if self.name is not None and not (self.falls_back and self.name in LEARNERS):
            return self.name
        from tui2048.agents.models.file import read_info
        from tui2048.storage import catalogue

        may_coach = self.prefers_coach and self.model is None
        try:
            path = self._model_for(variant)
        except NotCoveredError:
            return "coach" if may_coach else WITHOUT_MODEL
        coaches = catalogue.bundled(variant.board_key), catalogue.late_model(variant)
        if may_coach and self.name is None and path in coaches:
            return "coach"
        return read_info(path).recipe.agent

    def _model_for(self, variant: Variant) -> Path:
        from tui2048.storage import catalogue

        if self.model is not None:
            return catalogue.find(self.model)
        if self.name == "coach" and (bundled := catalogue.bundled(variant.board_key)).is_file():
            return bundled
        return catalogue.serving(variant, self._model_kind)

    def _late_model_for(self, variant: Variant) -> Path | None:
        from tui2048.storage import catalogue

        return catalogue.late_model(variant) if self.model is None else None

    def __str__(self) -> str:
        return " · ".join(filter(None, (self.name, self.model or self.guide))) or "the coach"


def _shelf() -> Shelf:
    from .shelf import StoredTables

    return StoredTables()


def every_choice(variant: Variant, limit: Limit) -> list[AgentChoice]:
    """The coach, the readable models, the tree searches, and the agents with no model."""
    from tui2048.agents.models.file import read_info
    from tui2048.storage import catalogue

    searching = Limit(limit.depth, limit.think_ms) if limit.simulations is None else Limit(3)
    choices = [AgentChoice("coach")]
    for path in catalogue.all_models():
        with suppress(InputError):
            if (recipe := read_info(path).recipe).rules.board_key == variant.board_key:
                choices.append(AgentChoice(recipe.agent, path.stem, searching))
    simulating = Limit(simulations=limit.simulations or DEFAULT_SIMULATIONS)
    lacking = LEARNERS.keys() - {choice.name for choice in choices}
    guides = [guide for guide in GUIDES if guide not in lacking]
    choices += [AgentChoice("mcts", None, simulating, guide) for guide in guides]
    return choices + [
        AgentChoice(name, None, searching) for name in AGENTS if name not in _WITH_MODELS
    ]


def load_agent(
    name: str | ValueFunction | None = None,
    limit: Limit | None = None,
    *,
    model: str | os.PathLike[str] | None = None,
    depth: int | None = None,
    think_ms: int | None = None,
    simulations: int | None = None,
    guide: str | None = None,
    rollout: int | None = None,
    backup: str | None = None,
    pick: str | None = None,
    variant: str | Variant | None = None,
    threads: int | None = None,
    seed: int | None = None,
) -> Agent:
    """An agent by its name in `AGENTS`. By default, the one of the model that gives hints.

    `model` is a name or a path; without one, an agent plays the model in use for each board's
    rules. With no limit, a search takes about 200 ms on `threads` cores. `guide`, `rollout`,
    `backup` and `pick` are the switches of mcts, and `seed` is for the random agent.

    In place of a name, a function that values an array of after-states gets our search.
    """
    path = None if model is None else os.fspath(model)
    if limit is not None:
        if (depth, think_ms, simulations) != (None, None, None):
            raise InputError("Give a limit, or depth, think_ms and simulations, but not both.")
        depth, think_ms, simulations = limit.depth, limit.think_ms, limit.simulations
    if callable(name):
        from tui2048.agents.valued import agent_of

        return agent_of(name, Limit(depth, think_ms, simulations))
    choice = AgentChoice.of(name, path, depth, think_ms, simulations, guide, rollout, backup, pick)
    agent = choice.build(rules := choice.variant(variant), threads, seed)
    agent.rules = rules
    return agent
