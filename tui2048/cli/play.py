"""`tui2048 play`."""

from dataclasses import replace
from typing import Annotated

from typer import Exit, Option

from tui2048.engine.game import Game
from tui2048.engine.notation import Reading
from tui2048.engine.rules.variant import RuleChoice
from tui2048.engine.support.checks import check_choice
from tui2048.engine.support.errors import InputError
from tui2048.roster.choice import AgentChoice
from tui2048.storage.settings import COACHING

from . import options


@options.reading_options
@options.rule_options
@options.agent_options
def play(
    *,
    asked: RuleChoice,
    reading: Reading,
    seed: options.Seed = None,
    new: Annotated[
        bool, Option("--new", help="Start another game; the old one is kept among the records.")
    ] = False,
    daily: Annotated[
        bool, Option("--daily", help="Play the game that everybody gets today.")
    ] = False,
    board: options.StartBoard = None,
    plain: Annotated[
        bool, Option("--plain", help="Play line by line, in words: for screen readers and pipes.")
    ] = False,
    coaching: Annotated[
        str | None,
        Option(
            metavar="|".join(COACHING),
            help="Have each move graded, or be warned before a mistake. Default: your setting.",
        ),
    ] = None,
    choice: AgentChoice,
) -> None:
    """Play by hand, resuming the game in progress.

    The agent options choose who gives the hints, and --level whom they are for.

    Example: tui2048 play --variant 2584 --new
    """
    from tui2048.teaching.hints.judge import check_level_applies

    rules, start = options.rules_and_board(asked, choice, board, options.usual_rules(), reading)
    check_level_applies(choice)
    check_choice("mode of coaching", coaching, COACHING)
    if daily and (seed is not None or start is not None):
        raise InputError("The daily game has its own seed and board. Leave out --seed and --board.")
    fresh = Game.daily(rules) if daily else Game(rules, seed, start)
    if not plain:
        options.require_terminal("play", board_was_piped=board == "-")
    elif board == "-":
        raise InputError(
            "--plain reads its moves from standard input. Give the board as text or a file."
        )

    def resume(saved: Game) -> bool:
        is_the_one = saved.notes.daily == fresh.notes.daily if daily else seed in (None, saved.seed)
        return is_the_one and not new and start is None

    from tui2048.storage.saves import SavedGame

    if plain:
        from .plain import PlainGame

        usual = options.usual_settings()
        settings = replace(usual, coaching=coaching or usual.coaching)
        raise Exit(PlainGame(SavedGame(fresh, resume), choice, settings).run())
    from tui2048.app.launch import launch
    from tui2048.app.screens.play.screen import PlayScreen

    raise Exit(launch(lambda: PlayScreen(SavedGame(fresh, resume), choice, coaching)))
