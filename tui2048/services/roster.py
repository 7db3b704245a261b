"""Agents by name. Each is imported only when it is built, since most need numpy and numba."""

from __future__ import annotations

import os
from contextlib import suppress
from dataclasses import replace
from functools import partial
from pathlib import Path

from tui2048.agents.base import Agent, Limit, NotCoveredError, ValueFunction
from tui2048.agents.by_rules import ByRules
from tui2048.agents.custom import plugins
from tui2048.agents.machine.cores import MAX_THREADS, usable_cores
from tui2048.agents.recipes.style import DEFAULT_SIMULATIONS, GUIDES, SearchStyle
from tui2048.agents.registry import AGENTS, KINDS, LEARNERS, WITHOUT_MODEL
from tui2048.agents.request import Request
from tui2048.engine.checks import check_kind, check_range, path_text, whole_if_given
from tui2048.engine.errors import InputError
from tui2048.engine.rules import RuleChoice, Variant, get_variant
from tui2048.storage.guard import log

from .choice import BEST, WITH_MODELS, AgentChoice


def rules_for(
    choice: AgentChoice, asked: RuleChoice | str | Variant | None, usual: str | Variant = "2048"
) -> Variant:
    """The rules to play: those asked for, and for the rest the model's, or else the usual."""
    asked = asked if isinstance(asked, RuleChoice) else RuleChoice(asked)
    if choice.model is None:
        return asked.to_play(get_variant(usual))
    from tui2048.agents.models.file import read_info
    from tui2048.storage import catalogue

    path = catalogue.find(choice.model)
    info = read_info(path)
    info.require_variant(rules := asked.to_play(info.recipe.rules), path.stem)
    if choice.model_kind not in (None, info.recipe.agent):
        raise InputError(
            f"The model {path.stem} is for the {info.recipe.agent} agent, not {choice.model_kind}."
        )
    return rules


def build_agent(
    choice: AgentChoice, rules: Variant, threads: int | None = None, seed: int | None = None
) -> Agent:
    """The agent that a choice means. It also takes boards of other rules."""
    check_range("The threads", threads, 1, MAX_THREADS)
    if choice.name is not None and plugins.is_reference(choice.name):
        return plugins.load(choice.name, choice.limit, choice.style)

    def agent_for(own_rules: Variant) -> Agent:
        request = resolve(choice, own_rules)
        return replace(request, threads=threads or usable_cores(), seed=seed).build()

    is_named = choice.model is not None or (choice.name is not None and not choice.falls_back)
    # A coach is made for one set of rules, and so is an agent that the rules choose.
    return agent_for(rules) if is_named and choice.name != "coach" else ByRules(agent_for, rules)


def resolve(choice: AgentChoice, rules: Variant) -> Request:
    """What a choice means under some rules: which agent plays, and from which files."""
    name = agent_name(choice, rules)
    model_for = partial(_model_for, replace(choice, name=name))
    request = Request(
        name, model_for, choice.limit, guide=choice.guide, style=choice.style, rules=rules
    )
    if name == "amateur" and isinstance(choice.level, int):
        return replace(request, level=choice.level)
    if name != "coach":
        return request
    from tui2048.storage import catalogue

    from .shelf import StoredTables

    late_model = catalogue.late_model(rules) if choice.model is None else None
    return replace(request, shelf=StoredTables().tablebase, late_model=late_model)


def agent_name(choice: AgentChoice, rules: Variant) -> str:
    """The name of the agent that a choice means under some rules."""
    if choice.name is not None and not (choice.falls_back and choice.name in LEARNERS):
        return choice.name
    if choice.level is not None and choice.model is None:
        return "coach" if choice.prefers_coach or choice.level == BEST else "amateur"
    from tui2048.agents.models.file import read_info
    from tui2048.storage import catalogue

    may_coach = choice.prefers_coach and choice.model is None
    try:
        path = _model_for(choice, rules)
    except NotCoveredError:
        return "coach" if may_coach else WITHOUT_MODEL
    coaches = catalogue.bundled(rules.board_key), catalogue.late_model(rules)
    if may_coach and choice.name is None and path in coaches:
        return "coach"
    return read_info(path).recipe.agent


def warn_of_idle_limit(choice: AgentChoice, rules: Variant) -> None:
    """Say so if a person has given a depth or a time to an agent that does not search."""
    if (choice.limit.depth or 1) > 1 or choice.limit.think_ms:
        with suppress(InputError):  # A model that can't be read is reported when it is built.
            kind = KINDS.get(name := agent_name(choice, rules))
            if kind is not None and not kind.searches:
                log.warning("The %s agent does not search, so its depth and time do nothing.", name)


def is_coach(choice: AgentChoice, rules: Variant) -> bool:
    """Whether a choice means the coach. A model that can't be read is reported when it is built."""
    with suppress(InputError):
        return agent_name(choice, rules) == "coach"
    return False


def _model_for(choice: AgentChoice, rules: Variant) -> Path:
    from tui2048.storage import catalogue

    if choice.model is not None:
        return catalogue.find(choice.model)
    if choice.name == "coach" and (bundled := catalogue.bundled(rules.board_key)).is_file():
        return bundled
    return catalogue.serving(rules, choice.model_kind)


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
        AgentChoice(name, None, searching) for name in AGENTS if name not in WITH_MODELS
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
    uct_c: float | None = None,
    level: int | None = None,
    variant: str | Variant | None = None,
    threads: int | None = None,
    seed: int | None = None,
) -> Agent:
    """An agent by its name in `AGENTS`. By default, the one of the model that gives hints.

    `model` is a name or a path; without one, an agent plays the model in use for each board's
    rules. With no limit, a search takes about 200 ms on `threads` cores. `guide`, `rollout`,
    `backup`, `pick` and `uct_c` are the switches of mcts, `level` is the amateur's, and `seed`
    is for the random agent.

    In place of a name, a function that values an array of after-states gets our search.
    """
    path = None if model is None else path_text("The model", model)
    check_kind("The limit", limit, Limit, "a Limit, such as Limit(depth=2)")
    threads = whole_if_given("The threads", threads)
    if limit is not None:
        if (depth, think_ms, simulations) != (None, None, None):
            raise InputError("Give a limit, or depth, think_ms and simulations, but not both.")
        depth, think_ms, simulations = limit.depth, limit.think_ms, limit.simulations
    if callable(name):
        from tui2048.agents.custom.value_function import agent_of

        return agent_of(
            name, Limit(depth, think_ms, simulations), SearchStyle(rollout, backup, pick, uct_c)
        )
    choice = AgentChoice.of(
        name, path, depth, think_ms, simulations, guide, rollout, backup, pick, level, uct_c
    )
    agent = build_agent(choice, rules := rules_for(choice, variant), threads, seed)
    warn_of_idle_limit(choice, rules)
    agent.rules = rules
    return agent
