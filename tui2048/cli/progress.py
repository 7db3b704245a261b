"""Progress on standard error: a live display on a terminal, and plain lines anywhere else."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from time import monotonic
from typing import TYPE_CHECKING

from rich import progress as bars
from rich.console import Console, Group, RenderableType
from rich.live import Live
from rich.progress_bar import ProgressBar
from rich.table import Table
from rich.text import Text

from tui2048.agents.tables import solution
from tui2048.display import formats
from tui2048.engine.rules.variant import Variant
from tui2048.engine.support.errors import counted

from .output import say

if TYPE_CHECKING:
    from tui2048.agents.training.driver import Progress

_LOG_SECONDS = 10


@contextmanager
def counting(things: str, total: int) -> Iterator[Callable[[int], None]]:
    """A bar, and the function that says how many things are done."""
    console = Console(stderr=True)
    columns = bars.BarColumn(), bars.MofNCompleteColumn(), things, bars.TimeRemainingColumn()
    with bars.Progress(
        *columns, console=console, transient=True, disable=not console.is_terminal
    ) as display:
        task = display.add_task(things, total=total)
        yield lambda done: display.update(task, completed=done)


@contextmanager
def solving_display() -> Iterator[Callable[[solution.Progress], None]]:
    """A bar, or a line now and then, and the function that shows a solve's progress on it."""
    console, said = Console(stderr=True), 0.0
    columns = bars.BarColumn(), bars.TaskProgressColumn(), "{task.description}"
    display = bars.Progress(
        *columns,
        bars.TimeElapsedColumn(),
        console=console,
        transient=True,
        disable=not console.is_terminal,
    )
    task = display.add_task("preparing", total=1)

    def show(progress: solution.Progress) -> None:
        nonlocal said
        words = formats.solving(progress)
        display.update(task, completed=progress.fraction, description=words)
        said = said or monotonic()
        if not console.is_terminal and monotonic() > said + _LOG_SECONDS:
            said = monotonic()
            say(f"{progress.fraction:.0%} · {words}")

    with display:
        yield show


@contextmanager
def training_display(variant: Variant) -> Iterator[Callable[[Progress], None]]:
    """A display, and the function that shows a run's progress on it."""
    console = Console(stderr=True)
    if not console.is_terminal:
        yield _Log(variant).show
        return
    live = Live(console=console, transient=True, auto_refresh=False, redirect_stdout=False)

    def show(progress: Progress) -> None:
        with suppress(OSError):  # The terminal may be gone, and the run must still be saved.
            live.update(_panel(progress, variant), refresh=True)

    live.start()
    try:
        yield show
    finally:
        with suppress(OSError):
            live.stop()


class _Log:
    def __init__(self, variant: Variant) -> None:
        self._variant, self._next_at, self._compiled = variant, 1.0, False

    def show(self, progress: Progress) -> None:
        if progress.phase.value == "compiling" and not self._compiled:
            self._compiled = True
            say(formats.COMPILING)
        elif progress.phase.value == "training" and progress.seconds >= self._next_at:
            self._next_at = (progress.seconds // _LOG_SECONDS + 1) * _LOG_SECONDS
            say(
                " · ".join(filter(None, [_time_left(progress), *_figures(progress, self._variant)]))
            )


def _panel(progress: Progress, variant: Variant) -> RenderableType:
    if progress.phase.value != "training":
        compiling = progress.phase.value == "compiling"
        return Text(
            formats.COMPILING if compiling else f"{progress.phase.value.capitalize()}…", "dim"
        )
    top = Table.grid(padding=(0, 2))
    bar = ProgressBar(1, progress.fraction, width=40, complete_style="#edc22e")
    top.add_row(bar, f"{progress.fraction:.0%}", _time_left(progress))
    pace, score, rates = _figures(progress, variant)
    return Group(top, Text(pace), Text.assemble((score, "bold"), "   ", rates))


def _time_left(progress: Progress) -> str:
    left = progress.seconds_left
    return "starting" if left is None else f"{formats.clock(left)} left"


def _figures(progress: Progress, variant: Variant) -> tuple[str, str, str]:
    games = counted(progress.games, "game")
    pace = f"{games} · {formats.compact(progress.moves_per_second)} moves/s"
    if progress.steps:
        pace += f" · {formats.learning(progress.steps, progress.latest)}"
    return (
        pace,
        f"mean {progress.recent.mean:,.0f}",
        formats.tile_rates(progress.recent.top_rates(variant, 4)),
    )
