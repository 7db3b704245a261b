"""Loading an agent by name."""

from __future__ import annotations

import os

from tui2048.agents.base.agent import Agent, ValueFunction
from tui2048.agents.base.limit import Limit
from tui2048.agents.recipes.style import SearchStyle
from tui2048.engine.rules.variant import Variant
from tui2048.engine.support.checks import check_kind, path_text, whole_if_given
from tui2048.engine.support.errors import InputError
from tui2048.roster.choice import AgentChoice
from tui2048.roster.resolving import build_agent, rules_for, warn_of_idle_limit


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
