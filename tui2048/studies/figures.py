"""The figures of a study. Lines differ in their dashes too, so that they can be printed in grey."""

from collections.abc import Iterator, Mapping, Sequence
from itertools import cycle
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from numpy.typing import NDArray

from tui2048.agents.models.info import LogEntry
from tui2048.agents.ntuple.network import Pattern
from tui2048.agents.training.curve import Scores
from tui2048.display import formats
from tui2048.engine.board import Board
from tui2048.engine.rules.size import Size
from tui2048.engine.support.checks import check_choice

MEASURES = {"mean": "Mean score", "max": "Best score", "won": "Games won (%)"}
ACROSS = {"games": "Training games", "moves": "Training moves", "seconds": "Training seconds"}
#: Okabe and Ito's colours, which people with colour blindness can tell apart.
_COLOURS = ("#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#000000")
_DASHES = ("-", "--", "-.", ":")
_PATTERNS_IN_A_ROW, _BINS, _INCHES_A_LABEL = 6, 40, 0.2

Row = Mapping[str, Any]


def curves(rows: Sequence[Row], measure: str = "mean", across: str = "games") -> Figure:
    """The learning curves of some rows of `compare`, each with a band that spans its seeds.

    An agent that needs no training is a level line.
    """
    check_choice("measure", measure, list(MEASURES))
    check_choice("axis", across, list(ACROSS))
    figure, axes = _plot(ACROSS[across], MEASURES[measure])
    scale = 100 if measure == "won" else 1
    for row, style in zip(rows, _styles(), strict=False):
        if seeds := [curve for curve in row["curves"] if curve]:
            xs, ys = _lined_up(seeds, measure, across)
            _draw_band(axes, xs, scale * ys, row["label"], style)
        elif not row["seconds"]:
            axes.axhline(scale * row[measure], linewidth=1, label=_plain(row["label"]), **style)
    axes.set(xlim=(0, None), ylim=(0, None))
    if axes.get_legend_handles_labels()[0]:
        _add_legend(figure)
    return figure


def game_scores(runs: Mapping[str, Scores], window: int) -> Figure:
    """A plot for each run: a dot for each training game's score, under their moving mean."""
    figure = Figure(figsize=(6.5, 0.6 + 1.9 * len(runs)), layout="constrained")
    plots = figure.subplots(len(runs), sharey=True, squeeze=False)[:, 0]
    for (label, run), axes, style in zip(runs.items(), plots, _styles(), strict=False):
        games = run.stride * np.arange(1, len(run.values) + 1)
        dots = {"color": style["color"], "alpha": 0.3, "markersize": 1.5, "markeredgewidth": 0}
        axes.plot(games, run.values, "o", rasterized=True, **dots)
        axes.plot(games, moving_mean(run.values, window // run.stride), color="black", linewidth=1)
        axes.set_title(_plain(label), fontsize=9, loc="left")
        axes.set(ylabel="Score", xlim=(0, None))
        _tidy(axes)
    plots[-1].set(xlabel=ACROSS["games"], ylim=(0, None))
    return figure


def moving_mean(values: Sequence[float], window: int) -> NDArray[np.float64]:
    """The mean of the last `window` values at each place; at first, of as many as there are."""
    totals = np.concatenate([[0], np.cumsum(values, dtype=float)])
    ends = np.arange(1, len(totals))
    starts = np.maximum(ends - max(window, 1), 0)
    means: NDArray[np.float64] = (totals[ends] - totals[starts]) / (ends - starts)
    return means


def logged(logs: Mapping[str, Sequence[Sequence[LogEntry]]], measure: str) -> Figure:
    """A measure from the log of each seed of each row, with a band that spans the seeds."""
    figure, axes = _plot("Training steps", formats.measure_name(measure))
    for (label, seeds), style in zip(logs.items(), _styles(), strict=False):
        points = [[entry.to_json() for entry in log if measure in entry.means] for log in seeds]
        if points := list(filter(None, points)):
            _draw_band(axes, *_lined_up(points, measure, "steps"), label, style)
    axes.set_xlim(0, None)
    _add_legend(figure)
    return figure


def _draw_band(axes: Axes, xs: Any, ys: Any, label: str, style: Mapping[str, Any]) -> None:
    """The mean of some seeds' values, within a band from the lowest to the highest."""
    marker = "o" if len(xs) == 1 else ""
    axes.plot(xs, ys.mean(axis=0), marker=marker, label=_plain(label), **style)
    low, high = ys.min(axis=0), ys.max(axis=0)
    axes.fill_between(xs, low, high, color=style["color"], alpha=0.2, linewidth=0)


def histogram(scores: Mapping[str, Sequence[int]]) -> Figure:
    """The share of each player's games at each score."""
    figure, axes = _plot("Score", "Evaluation games (%)")
    edges = np.linspace(0, max(max(values) for values in scores.values()) + 1, _BINS + 1)
    for (label, values), style in zip(scores.items(), _styles(), strict=False):
        axes.stairs(
            100 * np.histogram(values, edges)[0] / len(values), edges, label=_plain(label), **style
        )
    axes.set_xlim(0, None)
    _add_legend(figure)
    return figure


def patterns(size: Size, network: Sequence[Pattern]) -> Figure:
    """Each pattern of an n-tuple network, shaded on a board of its own."""
    figure, boards = _boards(len(network), size, inches=1.1)
    for pattern, axes in zip(network, boards, strict=True):
        shades = [0.55 if cell in pattern.cells else 0 for cell in range(size.cells)]
        names = [f"{cell:x}" if cell in pattern.cells else "" for cell in range(size.cells)]
        _draw_board(axes, size, shades, names, str(pattern))
    return figure


def boards(titled: Mapping[str, Board]) -> Figure:
    """Some boards side by side, with larger tiles darker."""
    first = next(iter(titled.values())).variant.size
    figure, places = _boards(len(titled), first, inches=2.2, most_columns=3)
    for (title, board), axes in zip(titled.items(), places, strict=True):
        shades = [0.55 * code / max(board.codes) for code in board.codes]
        names = [str(tile or "") for tile in board.tiles]
        _draw_board(axes, board.variant.size, shades, names, _plain(title))
    return figure


def _lined_up(seeds: Sequence[Sequence[Row]], measure: str, across: str) -> tuple[Any, Any]:
    """Each seed's values at the same points: those of the seed whose run is shortest."""
    shortest = min(seeds, key=lambda curve: curve[-1][across])
    xs = [point[across] for point in shortest]
    values = (([at[across] for at in curve], [at[measure] for at in curve]) for curve in seeds)
    return xs, np.array([np.interp(xs, own_xs, own_ys) for own_xs, own_ys in values])


def _plot(across: str, up: str) -> tuple[Figure, Axes]:
    figure = Figure(figsize=(6.5, 3.8), layout="constrained")
    axes = figure.add_subplot(xlabel=across, ylabel=up)
    _tidy(axes)
    return figure, axes


def _tidy(axes: Axes) -> None:
    for axis in (axes.xaxis, axes.yaxis):
        axis.set_major_formatter("{x:,.12g}")
    axes.locator_params(axis="x", nbins=6)
    axes.spines[["top", "right"]].set_visible(False)
    axes.grid(alpha=0.25)


def _add_legend(figure: Figure) -> None:
    """Put the legend below the plot, where it hides no line."""
    legend = figure.legend(loc="outside lower center", ncols=2, frameon=False, fontsize=9)
    figure.set_figheight(figure.get_figheight() + _INCHES_A_LABEL * len(legend.get_texts()) / 2)


def _styles() -> Iterator[dict[str, Any]]:
    for colour, dashes in zip(cycle(_COLOURS), cycle(_DASHES)):
        yield {"color": colour, "linestyle": dashes}


def _boards(
    count: int, size: Size, inches: float, most_columns: int = _PATTERNS_IN_A_ROW
) -> tuple[Figure, list[Axes]]:
    columns = min(count, most_columns)
    rows, height = -(-count // columns), inches * size.rows / size.columns + 0.3
    figure = Figure(figsize=(columns * inches, rows * height), layout="constrained")
    return figure, [figure.add_subplot(rows, columns, place + 1) for place in range(count)]


def _draw_board(
    axes: Axes, size: Size, shades: Sequence[float], names: Sequence[str], title: str
) -> None:
    axes.pcolormesh(
        np.reshape(shades, size), cmap="Blues", vmin=0, vmax=1, edgecolors="0.4", lw=0.5
    )
    for cell, name in enumerate(names):
        row, column = divmod(cell, size.columns)
        axes.text(column + 0.5, row + 0.5, name, ha="center", va="center", fontsize=8)
    axes.set(xticks=[], yticks=[], ylim=(size.rows, 0), aspect="equal")
    axes.set_title(title, fontsize=8)


def _plain(text: str) -> str:
    """Some text with its dollar signs escaped, since Matplotlib takes those for mathematics."""
    return text.replace("$", r"\$")
