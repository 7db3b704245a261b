"""`tui2048 eval`."""

from __future__ import annotations

from dataclasses import asdict
from typing import TYPE_CHECKING, Annotated

from typer import Exit, Option

from tui2048.agents.base import Agent, Stop, usable_cores
from tui2048.engine.errors import counted
from tui2048.engine.rules import RuleChoice
from tui2048.services import formats
from tui2048.services.formats import printable
from tui2048.services.roster import AgentChoice

from . import options
from .output import INTERRUPTED, on_interrupt, prepare, print_json, print_table

if TYPE_CHECKING:
    from tui2048.agents.evaluation import Report


@options.rule_options
@options.agent_options
def evaluate(
    *,
    games: Annotated[int, Option(metavar="N", help="How many games to play.")] = 1000,
    asked: RuleChoice,
    choice: AgentChoice,
    seed: Annotated[int, Option(metavar="N", help="Seed the series of games.")] = 0,
    threads: options.Threads = None,
    board: options.StartBoard = None,
    json: options.Json = False,
) -> None:
    """Play many games and report on them.

    With no limit, the depth is 1 and mcts has 100 simulations.
    Ctrl-C reports the games finished so far.

    Example: tui2048 eval --agent ntuple --depth 2 --games 100
    """
    from tui2048.agents.evaluation import Series

    from .progress import counting

    choice = choice.or_depth(1)
    rules, start = options.rules_and_board(asked, choice, board)
    series = Series(rules, games, seed, start)
    player = choice.build(rules, threads, seed)
    prepare(player, rules)
    stop = Stop()
    with on_interrupt(stop.set) as signals, counting("games", games) as show:
        report = series.play(player, threads or usable_cores(), stop, show)
    if json:
        limit = asdict(player.limit)
        print_json({**report.to_json(), "agent": player.name, "model": player.model, **limit})
    else:
        _print_report(report, player)
    if signals:
        raise Exit(INTERRUPTED)


def _print_report(report: Report, agent: Agent) -> None:
    summary = report.summary
    if not summary.games:
        print("No game was finished.")
        return
    speed = formats.compact(report.moves / report.seconds)
    games = counted(summary.games, "game")
    print(printable(f"{agent}, {agent.limit}: {games} of {report.variant}"))
    print(f"Mean score {summary.mean:,.0f} ± {summary.ci95:,.0f} (95%), best {summary.max:,}")
    print(f"{report.moves:,} moves in {report.seconds:.1f} s, {speed} a second\n")
    rows = [
        (str(tile), f"{share:.1%}", f"{summary.ended.get(tile, 0) / summary.games:.1%}")
        for tile, share in summary.top_rates(report.variant, 6).items()
    ]
    print_table([("tile", "reached", "ended on"), *rows], ">>>")
