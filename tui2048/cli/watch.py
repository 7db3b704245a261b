"""`tui2048 watch`."""

import math
from dataclasses import replace
from pathlib import Path
from typing import Annotated

from typer import Exit, Option

from tui2048.agents.base import Limit
from tui2048.agents.custom import plugins
from tui2048.agents.registry import AGENTS
from tui2048.engine.game import Game
from tui2048.engine.rules.variant import RuleChoice
from tui2048.engine.support.checks import check_range
from tui2048.engine.support.errors import InputError, excerpt
from tui2048.roster.choice import BEST, AgentChoice
from tui2048.roster.resolving import rules_for, warn_of_idle_limit

from . import options


@options.rule_options
@options.agent_options
def watch(
    *,
    asked: RuleChoice,
    seed: options.Seed = None,
    speed: Annotated[str, Option(metavar="X", help="Moves a second, or max.")] = "10",
    versus: Annotated[
        str | None, Option(metavar="AGENT|MODEL", help="Race this rival on the same seed.")
    ] = None,
    choice: AgentChoice,
) -> None:
    """Watch an agent play, or two race.

    With no limit, the depth is 3 and mcts has 100 simulations.

    Example: tui2048 watch --agent ntuple --versus expectimax --speed 50
    """
    choices = [choice.or_depth(3)]
    rules = rules_for(choice, asked, options.usual_rules())
    if versus is None:
        warn_of_idle_limit(choice, rules)
    else:
        choices.append(
            replace(
                _rival(versus, choice.limit), level=choice.level if versus == "amateur" else None
            ).or_depth(3)
        )
        rules_for(choices[1], rules)
    choices = [_at_own_level(player) for player in choices]
    pace = _pace(speed)
    options.require_terminal("watch")

    from tui2048.app.launch import launch
    from tui2048.app.screens.watch.screen import WatchScreen

    raise Exit(launch(lambda: WatchScreen(Game(rules, seed), choices, pace)))


def _rival(name: str, limit: Limit) -> AgentChoice:
    """The agent or model to race.

    It gets the first agent's limit, without any simulations unless it is mcts.
    """
    limit = limit if name == "mcts" else Limit(limit.depth, limit.think_ms)
    is_agent = name in AGENTS or (plugins.is_reference(name) and not Path(name).is_file())
    return AgentChoice(name, None, limit) if is_agent else AgentChoice(None, name, limit)


def _at_own_level(choice: AgentChoice) -> AgentChoice:
    """The choice, with the person's own level if it is an amateur whose level was not given."""
    if (choice.name, choice.model, choice.level) != ("amateur", None, None):
        return choice
    from tui2048.records.form import Form

    form = Form.load()
    return replace(choice, level=form.earned if form.level == BEST else form.level)


def _pace(speed: str) -> float:
    if speed == "max":
        return math.inf
    try:
        pace = float(speed)
    except ValueError:
        raise InputError(f"The speed must be a number or max, not {excerpt(speed)}.") from None
    check_range("The speed", pace, 0.1, 1_000_000)
    return pace
