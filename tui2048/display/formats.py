"""Numbers and phrases as people read them, the same in the app and in the commands."""

from __future__ import annotations

from collections.abc import Mapping
from typing import TYPE_CHECKING

from tui2048.agents.base import Analysis
from tui2048.engine.board import Direction
from tui2048.engine.support.errors import counted
from tui2048.engine.support.text import printable as printable

if TYPE_CHECKING:
    from tui2048.agents.models.info import LogEntry
    from tui2048.agents.tables.solution import Progress

COMPILING = "Compiling for this machine. It takes a few seconds, the first time only."
SOLVING = "Solving this endgame. It takes a few seconds."
ARROWS = dict(zip(Direction, "↑→↓←", strict=True))


def clock(seconds: float) -> str:
    """`3:07`, or `1:03:07`."""
    minutes, second = divmod(int(seconds), 60)
    hours, minute = divmod(minutes, 60)
    return f"{hours}:{minute:02}:{second:02}" if hours else f"{minute}:{second:02}"


def took(seconds: float) -> str:
    """The time of one move: `0.4 s`, `12 s`, or from 100 seconds on as a clock."""
    return f"{seconds:.{int(seconds < 9.95)}f} s" if seconds < 99.5 else clock(seconds)


def compact(number: float) -> str:
    """`950`, `12.3k` or `1.85M`."""
    for size, letter in ((1e9, "G"), (1e6, "M"), (1e3, "k")):
        if abs(number) >= size * 0.9995:
            return f"{number / size:.3g}{letter}"
    return f"{number:.3g}"


def percent(share: float) -> str:
    """A share, never rounded up to all or down to none."""
    if 0 < share < 0.005:
        return "<1%"
    return ">99%" if 0.995 <= share < 1 else f"{share:.0%}"


def mean_with_interval(mean: float, ci95: float | None) -> str:
    """`1,102 ± 10`, or the mean alone where it has no interval."""
    return f"{mean:,.0f}" if ci95 is None else f"{mean:,.0f} ± {ci95:,.0f}"


def telling_rates(rates: Mapping[int, float]) -> dict[int, float]:
    """The rates worth showing.

    Of the tiles that nearly every game makes, only the largest is kept.
    """
    sure = max((tile for tile, share in rates.items() if share >= 0.995), default=0)
    return {tile: share for tile, share in rates.items() if tile >= sure}


def tile_rates(rates: Mapping[int, float]) -> str:
    return "  ".join(f"{tile}: {percent(share)}" for tile, share in rates.items())


def learning(steps: int, latest: LogEntry | None) -> str:
    """A learner's steps, and the last figures in its log."""
    means = {} if latest is None else latest.means
    known = [
        f"{'Q' if name == 'q' else name} {mean:.3g}"
        for name, mean in means.items()
        if name != "score"
    ]
    return " · ".join([counted(steps, "step"), *known])


def measure_name(measure: str) -> str:
    """A measure in a learner's log, as the title of an axis."""
    names = {"q": "Mean Q", "reward": "Mean reward", "score": "Mean score"}
    return names.get(measure, measure.replace("_", " ").capitalize())


def move_value(value: float) -> str:
    """An agent's value of a move, with enough digits to tell close moves apart."""
    return f"{value:,.0f}" if abs(value) >= 10_000 else f"{value:,.1f}"


def worth(analysis: Analysis, direction: Direction) -> str:
    """A legal move's value."""
    move = analysis.moves[direction]
    if move.unvalued:
        return move.unvalued
    if analysis.target is None:
        return move_value(move.value)
    return exact_percent(move.value)


def exact_percent(share: float) -> str:
    """An exact chance as a percentage, with three decimals, since such chances often differ only
    there.
    """
    return f"{share:.0%}" if share in (0, 1) else f"{min(share, 0.99999):.3%}"


def solving(progress: Progress) -> str:
    return f"{progress.phase} {compact(progress.positions)} positions"
