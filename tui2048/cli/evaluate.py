"""`tui2048 eval`."""

from __future__ import annotations

from typing import Annotated

from typer import Exit, Option

from tui2048.agents.base import Stop
from tui2048.agents.measuring import intervals
from tui2048.display import formats
from tui2048.display.formats import printable
from tui2048.engine.notation import Reading
from tui2048.engine.rules.variant import RuleChoice
from tui2048.engine.support.errors import InputError, counted
from tui2048.library.evaluation import Evaluation, measure
from tui2048.roster.choice import AgentChoice
from tui2048.roster.resolving import build_agent, rules_for

from . import options
from .output import INTERRUPTED, on_interrupt, prepare, print_csv, print_json, print_table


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
    seeds: Annotated[
        int, Option(metavar="N", help="Play the games for each of N seeds, from --seed up.")
    ] = 1,
    threads: options.Threads = None,
    board: options.StartBoard = None,
    boards: options.StartBoards = None,
    until: Annotated[
        int | None, Option(metavar="TILE", help="End each game once a merge makes this tile.")
    ] = None,
    per_game: Annotated[bool, Option("--per-game", help="Also give each game's result.")] = False,
    csv: options.Csv = False,
    json: options.Json = False,
) -> None:
    """Play many games and report on them.

    With no limit, the depth is 1, mcts has 100 simulations, and coach searches as it needs.
    Ctrl-C reports the games finished so far.

    Example: tui2048 eval --agent ntuple --depth 2 --games 100
    """
    from tui2048.agents.measuring.series import Series

    from .progress import counting

    options.one_format(json, csv)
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
    with on_interrupt(stop.set) as signals, counting("games", games * seeds) as show:
        result = measure(series, seeds, player, threads, stop, show)
    if json:
        print_json(result.to_json() | ({"results": result.results} if per_game else {}))
    elif csv:
        print_csv(_game_rows(result) if per_game else result.by_seed)
    else:
        if per_game and result.results:
            _print_games(result)
        _print_report(result)
    if signals:
        raise Exit(INTERRUPTED)


def _game_rows(result: Evaluation) -> list[dict[str, int]]:
    names = "seed", "score", "moves", "top_tile"
    return [{name: game[name] for name in names} for game in result.results]


def _print_games(result: Evaluation) -> None:
    rows = [tuple(map(str, game.values())) for game in _game_rows(result)]
    print_table([("seed", "score", "moves", "top tile"), *rows], ">>>>")
    print()


def _print_seeds(result: Evaluation) -> None:
    goal = result.report.variant.goal
    rows = [
        (
            str(row["seed"]),
            f"{row['games']:,}",
            formats.mean_with_interval(row["mean"], row["ci95"]),
            f"{row['max']:,}",
            intervals.in_words(row["reach"][goal], row["games"]),
        )
        for row in result.by_seed
    ]
    print()
    print_table([("seed", "games", "mean", "best", f"made {goal}"), *rows], ">>>>>")


def _print_report(result: Evaluation) -> None:
    report, summary, optimum = result.report, result.report.summary, result.optimum
    if not summary.games:
        print("No game was finished.")
        return
    speed = formats.compact(report.moves / report.seconds)
    games = counted(summary.games, "game")
    limit = result.limit if result.limit.is_set else "as deep as needed"
    print(printable(f"{result.credit}, {limit}: {games} of {report.variant}"))
    mean = formats.mean_with_interval(summary.mean, summary.ci95)
    if summary.ci95 is None:
        print(f"Score {mean}. One game gives no interval.")
    else:
        print(f"Mean score {mean} (95%), best {summary.max:,}")
    if report.until is not None:
        perfect = f"; perfect play makes it in {optimum:.1%}" if optimum else ""
        print(f"Made {report.until} in {intervals.in_words(report.made, summary.games)}{perfect}")
    elif optimum:
        print(f"That is {summary.mean / optimum:.1%} of perfect play's {optimum:,.1f}")
    print(f"{report.moves:,} moves in {report.seconds:.1f} s, {speed} a second\n")
    spans, ended = summary.reach_interval(report.variant), summary.ended_on()
    rows = [
        (
            str(tile),
            f"{share:.1%}",
            f"{ended.get(tile, 0):.1%}",
            " to ".join(f"{end:.1%}" for end in spans[tile]),
        )
        for tile, share in summary.top_rates(report.variant, 6).items()
    ]
    print_table([("tile", "reached", "ended on", "reached, 95% interval"), *rows], ">>>>")
    if len(result.reports) > 1:
        _print_seeds(result)
