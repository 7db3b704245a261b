"""`tui2048 eval`."""

from __future__ import annotations

from math import sqrt
from typing import Annotated

from typer import Exit, Option

from tui2048.agents.base import Stop
from tui2048.engine.errors import InputError, counted
from tui2048.engine.notation import Reading
from tui2048.engine.rules import RuleChoice
from tui2048.library.evaluation import Evaluation, measure
from tui2048.services import formats
from tui2048.services.choice import AgentChoice
from tui2048.services.formats import printable
from tui2048.services.roster import build_agent, rules_for

from . import options
from .output import INTERRUPTED, on_interrupt, prepare, print_json, print_table


@options.reading_options
@options.rule_options
@options.agent_options
def evaluate(
    *,
    games: Annotated[int, Option(metavar="N", help="How many games to play.")] = 1000,
    asked: RuleChoice,
    reading: Reading,
    choice: AgentChoice,
    seed: Annotated[int, Option(metavar="N", help="Seed the series of games.")] = 0,
    threads: options.Threads = None,
    board: options.StartBoard = None,
    boards: options.StartBoards = None,
    until: Annotated[
        int | None, Option(metavar="TILE", help="End each game once a merge makes this tile.")
    ] = None,
    per_game: Annotated[bool, Option("--per-game", help="Also give each game's result.")] = False,
    json: options.Json = False,
) -> None:
    """Play many games and report on them.

    With no limit, the depth is 1, mcts has 100 simulations, and coach searches as it needs.
    Ctrl-C reports the games finished so far.

    Example: tui2048 eval --agent ntuple --depth 2 --games 100
    """
    from tui2048.agents.measuring.series import Series

    from .progress import counting

    choice = choice.or_depth(1)
    rules, start = options.rules_and_board(asked, choice, board, reading=reading)
    if start is not None and boards is not None:
        raise InputError("Choose --board or --boards, not both.")
    starts = [] if boards is None else options.read_boards(boards, asked, rules, reading)
    rules = rules_for(choice, starts[0].variant) if starts else rules
    series = Series(rules, games, seed, start, starts, until)
    player = build_agent(choice, rules, threads, seed)
    prepare(player, rules)
    stop = Stop()
    with on_interrupt(stop.set) as signals, counting("games", games) as show:
        result = measure(series, player, threads, stop, show)
    if json:
        print_json(result.to_json() | ({"results": result.results} if per_game else {}))
    else:
        if per_game and result.results:
            _print_games(result)
        _print_report(result)
    if signals:
        raise Exit(INTERRUPTED)


def _print_games(result: Evaluation) -> None:
    names = "seed", "score", "moves", "top_tile"
    rows = [tuple(str(game[name]) for name in names) for game in result.results]
    print_table([("seed", "score", "moves", "top tile"), *rows], ">>>>")
    print()


def _print_report(result: Evaluation) -> None:
    report, summary, optimum = result.report, result.report.summary, result.optimum
    if not summary.games:
        print("No game was finished.")
        return
    speed = formats.compact(report.moves / report.seconds)
    games = counted(summary.games, "game")
    limit = result.limit if result.limit.is_set else "as deep as needed"
    print(printable(f"{result.credit}, {limit}: {games} of {report.variant}"))
    print(f"Mean score {summary.mean:,.0f} ± {summary.ci95:,.0f} (95%), best {summary.max:,}")
    if report.until is not None:
        margin = 1.96 * sqrt(report.made * (1 - report.made) / summary.games)
        perfect = f"; perfect play makes it in {optimum:.1%}" if optimum else ""
        print(f"Made {report.until} in {report.made:.1%} ± {margin:.1%}{perfect}")
    elif optimum:
        print(f"That is {summary.mean / optimum:.1%} of perfect play's {optimum:,.1f}")
    print(f"{report.moves:,} moves in {report.seconds:.1f} s, {speed} a second\n")
    rows = [
        (str(tile), f"{share:.1%}", f"{summary.ended.get(tile, 0) / summary.games:.1%}")
        for tile, share in summary.top_rates(report.variant, 6).items()
    ]
    print_table([("tile", "reached", "ended on"), *rows], ">>>")
