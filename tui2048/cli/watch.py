"""`tui2048 watch`."""

from typing import Annotated

from typer import Exit, Option

from tui2048.agents.base import check_range
from tui2048.engine.game import Game
from tui2048.roster import AgentChoice

from . import options


@options.agent_options
def watch(
    *,
    variant: options.VariantName = None,
    seed: options.Seed = None,
    speed: Annotated[float, Option(metavar="X", help="Moves a second.")] = 10,
    choice: AgentChoice,
) -> None:
    """Watch an agent play.

    The depth is 3 unless a limit is given.

    Example: tui2048 watch --agent ntuple --speed 50
    """
    check_range("The speed", speed, 0.1, 1_000_000)
    choice = choice.or_depth(3)
    rules = choice.variant(variant)
    options.require_terminal("watch")

    from tui2048.app.launch import launch
    from tui2048.app.screens.watch import WatchScreen

    raise Exit(launch(lambda: WatchScreen(Game(rules, seed), choice, speed)))
