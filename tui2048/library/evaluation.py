"""Measuring an agent."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from dataclasses import asdict, dataclass, replace
from functools import cached_property
from typing import TYPE_CHECKING, Any

from tui2048.agents.base import Agent, Credit, Limit, Stop, ValueFunction
from tui2048.agents.machine.cores import MAX_THREADS, usable_cores
from tui2048.display import formats
from tui2048.engine.board import Board
from tui2048.engine.rules.size import USUAL_SIZE
from tui2048.engine.rules.variant import RuleChoice, SizeLike, Variant
from tui2048.engine.support.checks import (
    check_callbacks,
    check_range,
    listed,
    whole,
    whole_if_given,
)
from tui2048.engine.support.errors import InputError, counted
from tui2048.roster.choice import AgentChoice
from tui2048.roster.resolving import build_agent, rules_for

from .agents import load_agent
from .models import Model

if TYPE_CHECKING:
    from tui2048.agents.measuring.series import Report, Series

_MOST_SEEDS = 1000


@dataclass(frozen=True, repr=False)
class Evaluation:
    """The result of `evaluate`. Each field of `tui2048 eval --per-game --json` is an attribute."""

    #: The games of each evaluation seed.
    reports: Mapping[int, Report]
    player: Agent
    #: Perfect play's mean score, or its chance of the tile, where the whole game is solved.
    optimum: float | None
    #: Who played under these rules, and within what limit.
    credit: Credit
    limit: Limit

    @cached_property
    def report(self) -> Report:
        """All the games together."""
        from tui2048.agents.measuring.series import Report

        return Report.joined(list(self.reports.values()))

    @property
    def results(self) -> list[dict[str, Any]]:
        """Each game's `seed`, `score`, `moves`, `top_tile` and last `board`."""
        return self.report.results

    def to_json(self) -> dict[str, Any]:
        report, credit = self.report, self.credit
        fields = {**report.to_json(), "agent": credit.agent, "model": credit.model}
        fields |= asdict(self.limit)
        fields["by_seed"] = [
            {"seed": seed, **part.to_json()} for seed, part in self.reports.items()
        ]
        if self.optimum:
            achieved = report.summary.mean if report.until is None else report.made
            fields |= {"optimum": self.optimum, "share_of_optimum": achieved / self.optimum}
        return fields

    def __getattr__(self, name: str) -> Any:
        if "reports" in vars(self) and name in (fields := self.to_json()):
            return fields[name]
        raise AttributeError(name)

    def __repr__(self) -> str:
        mean = formats.mean_with_interval(self.mean, self.ci95)
        return f"<{self.credit}: {mean} in {counted(self.games, 'game')}>"


def evaluate(
    agent: Agent | Model | str | ValueFunction | None = None,
    games: int = 1000,
    *,
    seed: int = 0,
    seeds: int = 1,
    threads: int | None = None,
    board: Board | str | None = None,
    boards: Sequence[Board | str] = (),
    until: int | None = None,
    variant: str | Variant | None = None,
    size: SizeLike | None = None,
    large_spawn: float | None = None,
    goal: int | None = None,
    on_progress: Callable[[int], None] = lambda _: None,
) -> Evaluation:
    """Play the games of `tui2048 eval`. An agent by name, a model or a value function has depth 1.

    It plays so many `games` for each of `seeds` seeds, which count up from `seed`.
    `on_progress` gets the number of games that have ended.
    """
    from tui2048.agents.measuring.series import Series

    games, threads = whole("The games", games), whole_if_given("The threads", threads)
    check_range("The threads", threads, 1, MAX_THREADS)
    check_callbacks(on_progress=on_progress)
    boards = listed("The boards", boards, object, "boards")
    if board is not None and boards:
        raise InputError("Choose board or boards, not both.")
    agent = agent.agent(threads=threads) if isinstance(agent, Model) else agent
    agent = load_agent(agent, depth=1) if callable(agent) else agent
    starts, asked = (
        [*boards] if board is None else [board],
        RuleChoice(variant, size, large_spawn, goal),
    )
    usual = (
        agents_rules
        if isinstance(agents_rules := getattr(agent, "rules", None), Variant)
        else "2048"
    )
    rules = rules_for(AgentChoice(), asked, usual)
    # With no size settled, a square grid gives its own.
    written_in = rules.name if size is None and rules.size == USUAL_SIZE else rules
    parsed = [
        start if isinstance(start, Board) else Board.parse(start, written_in) for start in starts
    ]
    rules = asked.over(parsed[0].variant) if parsed else rules
    if not isinstance(agent, Agent):
        agent = build_agent(AgentChoice(agent).or_depth(1), rules, threads, seed)
    series = Series(rules, games, seed, boards=parsed, until=until)
    return measure(series, whole("The seeds", seeds), agent, threads, Stop(), on_progress)


def measure(
    series: Series,
    seeds: int,
    agent: Agent,
    threads: int | None,
    stop: Stop,
    on_progress: Callable[[int], None],
) -> Evaluation:
    """Play a series for each of some seeds. Once stopped, it has the games that are finished."""
    check_range("The seeds", seeds, 1, _MOST_SEEDS)
    reports: dict[int, Report] = {}

    def show(ended: int) -> None:
        on_progress(ended + sum(len(report.outcomes) for report in reports.values()))

    first = whole("The seed", series.seed)
    for seed in range(first, first + seeds):
        reports[seed] = replace(series, seed=seed).play(
            agent, threads or usable_cores(), stop, show
        )
        if stop.is_set():
            break
    show(0)
    is_fresh = series.board is None and not series.boards
    optimum = _optimum(series.variant, series.until) if is_fresh else None
    player = agent.serving(series.variant)
    return Evaluation(reports, agent, optimum, player.credit(series.variant), player.limit)


def _optimum(rules: Variant, until: int | None) -> float | None:
    from tui2048.roster.stored_tables import StoredTables

    if rules.size.cells > 12:
        return None
    table = StoredTables().tablebase(rules, until).whole_game(until)
    return None if table is None else table.solution.value
