"""`tui2048 play`."""

from typing import Annotated

from typer import Exit, Option

from tui2048.engine.game import Game
from tui2048.roster import AgentChoice

from . import options


@options.agent_options
def play(
    *,
    variant: options.VariantName = None,
    seed: options.Seed = None,
    new: Annotated[
        bool, Option("--new", help="Start another game; the old one is kept among the records.")
    ] = False,
    board: options.StartBoard = None,
    choice: AgentChoice,
) -> None:
    """Play by hand, resuming the game in progress.

    The agent options choose who gives the hints.

    Example: tui2048 play --variant 2584 --new
    """
    rules = choice.variant(variant)
    start = None if board is None else options.read_board(board, rules)
    fresh = Game(rules, seed, start)
    options.require_terminal("play")

    def resume(saved: Game) -> bool:
        return not new and start is None and seed in (None, saved.seed)

    from tui2048.app.launch import launch
    from tui2048.app.screens.play import PlayScreen
    from tui2048.storage.saves import SavedGame

    raise Exit(launch(lambda: PlayScreen(SavedGame(fresh, resume), choice)))
