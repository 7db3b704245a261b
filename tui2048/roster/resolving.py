"""Agents by name. Each is imported only when it is built, since most need numpy and numba."""

from __future__ import annotations

from contextlib import suppress
from dataclasses import replace
from functools import partial
from pathlib import Path

from tui2048.agents.base import Agent, Limit, NotCoveredError
from tui2048.agents.by_rules import ByRules
from tui2048.agents.custom import plugins
from tui2048.agents.machine.cores import MAX_THREADS, usable_cores
from tui2048.agents.recipes.style import DEFAULT_SIMULATIONS, GUIDES
from tui2048.agents.registry import AGENTS, KINDS, LEARNERS, WITHOUT_MODEL
from tui2048.agents.request import Request
from tui2048.engine.rules.variant import RuleChoice, Variant, get_variant
from tui2048.engine.support.checks import check_range
from tui2048.engine.support.errors import InputError
from tui2048.storage.guard import log

from .choice import BEST, WITH_MODELS, AgentChoice, HintSettings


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
    choice: AgentChoice,
    rules: Variant,
    threads: int | None = None,
    seed: int | None = None,
    hints: HintSettings | None = None,
) -> Agent:
    """The agent that a choice means. It also takes boards of other rules."""
    check_range("The threads", threads, 1, MAX_THREADS)
    if choice.name is not None and plugins.is_reference(choice.name):
        return plugins.load(choice.name, resolve(choice, rules, hints).limit, choice.style)

    def agent_for(board_rules: Variant) -> Agent:
        request = resolve(choice, board_rules, hints)
        return replace(request, threads=threads or usable_cores(), seed=seed).build()

    # A named agent or model serves all rules itself. The coach, or an unnamed agent, is built again
    # for each set of rules.
    is_fixed = choice.name != "coach" and (choice.name or choice.model) is not None
    return agent_for(rules) if is_fixed else ByRules(agent_for, rules)


def resolve(choice: AgentChoice, rules: Variant, hints: HintSettings | None = None) -> Request:
    """What a choice means under some rules: which agent plays, its limit, and its files."""
    name = choice.name or _agent_for(choice, rules, hints)
    limit = choice.limit if hints is None or name == "coach" else choice.limit.or_else(hints.limit)
    model_for = partial(_model_for, replace(choice, name=name, level=None))
    request = Request(name, model_for, limit, guide=choice.guide, style=choice.style, rules=rules)
    if name == "amateur" and isinstance(choice.level, int):
        return replace(request, level=choice.level)
    if name != "coach":
        return request
    from tui2048.storage import catalogue

    from .stored_tables import StoredTables

    late_model = catalogue.late_model(rules) if choice.model is None else None
    return replace(request, shelf=StoredTables().tablebase, late_model=late_model)


def _agent_for(choice: AgentChoice, rules: Variant, hints: HintSettings | None) -> str:
    """The name of the agent that plays when a choice names none."""
    from tui2048.agents.models.file import read_info
    from tui2048.storage import catalogue

    if choice.model is not None:
        return read_info(catalogue.find(choice.model)).recipe.agent
    if hints is not None and hints.agent is not None:
        with suppress(NotCoveredError):
            if hints.agent in LEARNERS:
                catalogue.serving(rules, hints.agent)
            return hints.agent
        return "coach"
    if choice.level is not None:
        return "coach" if hints is not None or choice.level == BEST else "amateur"
    if not (in_use := catalogue.in_use(rules.board_key)).is_file():
        return WITHOUT_MODEL if hints is None else "coach"
    coaches = catalogue.bundled(rules.board_key), catalogue.late_model(rules)
    return "coach" if hints is not None and in_use in coaches else read_info(in_use).recipe.agent


def warn_of_idle_limit(choice: AgentChoice, rules: Variant) -> None:
    """Say so if a person has given a depth or a time to an agent that does not search."""
    if (choice.limit.depth or 1) > 1 or choice.limit.think_ms:
        with suppress(InputError):  # A model that can't be read is reported when it is built.
            kind = KINDS.get(name := resolve(choice, rules).name)
            if kind is not None and not kind.searches:
                log.warning("The %s agent does not search, so its depth and time do nothing.", name)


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
