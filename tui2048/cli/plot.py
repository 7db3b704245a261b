"""`tui2048 plot`."""

import math
import shutil
from collections.abc import Sequence
from contextlib import suppress
from itertools import count, cycle
from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from tui2048.display import formats, graphs
from tui2048.display.formats import printable
from tui2048.engine.support.checks import check_choice
from tui2048.engine.support.errors import InputError, excerpt, missing_extra
from tui2048.engine.support.files import replacing

from . import options
from .output import print_json

#: How far the run had come, and the value at the end of each block.
Curve = tuple[list[int], list[float]]
Curves = dict[str, Curve]
_LOOKS = tuple(zip("•+xo*#", ("blue", "red", "green", "magenta", "cyan", "yellow"), strict=True))
#: The description that each picture carries.
_MARK = "Drawn by tui2048 plot"
_OF_GAMES = {"mean": "Mean score", "max": "Max score", "td_error": "Mean size of a TD error"}


def plot(
    names: Annotated[list[str], Argument(metavar="NAME...", help="Models, by name or path.")],
    tile: Annotated[
        int | None, Option(metavar="N", help="Plot the share reaching this tile, not the score.")
    ] = None,
    measure: Annotated[
        str | None,
        Option(
            metavar="NAME",
            help="max: the best score; td_error. Or one in its log, such as loss or q, by step.",
        ),
    ] = None,
    across: Annotated[
        str, Option(metavar="NAME", help="Plot against games (default), moves or seconds.")
    ] = "games",
    out: Annotated[
        Path | None, Option(metavar="FILE", help="Write a .png or .svg. Needs the plot extra.")
    ] = None,
    json: options.Json = False,
) -> None:
    """Draw learning curves, with a point for each 1,000 games, or 20 for a short run.

    Example: tui2048 plot coach-2048 --tile 16384
    """
    if out is not None and out.suffix.lower() not in (".png", ".svg"):
        raise InputError(f"{out} must end in .png or .svg.")
    if out is not None and not _is_our_plot(out):
        options.require_new_file(out)
    if measure is not None and tile is not None:
        raise InputError("Choose --tile or --measure, not both.")
    check_choice("axis", across, ("games", "moves", "seconds"))
    is_logged = measure is not None and measure not in _OF_GAMES
    if is_logged and across != "games":
        raise InputError(
            f"A measure such as {excerpt(measure)} is logged by step. Leave out --across."
        )
    if measure is None or not is_logged:
        figure = measure or "mean"
        named = _labelled(names).items()
        curves = {label: _curve(name, tile, figure, across) for label, name in named}
        label = _OF_GAMES[figure] if tile is None else f"Games reaching {tile} (%)"
    else:
        curves = {label: _logged(name, measure) for label, name in _labelled(names).items()}
        label = formats.measure_name(measure)
    unit = "steps" if is_logged else across
    across = f"Training {unit}"
    if out is not None:
        _write_picture(curves, across, label, out)
    if json:
        listed = [{"name": name, unit: xs, "values": ys} for name, (xs, ys) in curves.items()]
        print_json({"label": label, "curves": listed, "path": out and str(out)})
    elif out is not None:
        print(printable(f"Wrote {out}."))
    else:
        _draw_in_terminal(curves, across, label)


def _is_our_plot(path: Path) -> bool:
    """Whether this command drew a file, which it may then draw again."""
    with suppress(OSError), path.open("rb") as file:
        return _MARK.encode() in file.read(4096)
    return False


def _labelled(names: list[str]) -> dict[str, str]:
    """The models by their labels in the legend.

    A path is cut to its file's name, if those all differ.
    """
    short = {printable(Path(name).name.removesuffix(".safetensors")): name for name in names}
    return short if len(short) == len(set(names)) else {printable(name): name for name in names}


def _curve(name: str, tile: int | None, figure: str, across: str) -> Curve:
    from tui2048.agents.models.file import read_info
    from tui2048.storage import catalogue

    info = read_info(catalogue.find(name))
    variant = info.recipe.rules
    if tile is not None and tile not in variant.tiles[1:]:
        raise InputError(f"{tile} is not a tile in {variant}, which {name} plays.")
    if not (blocks := info.curve()):
        raise InputError(f"The model {name} has not finished a game, so it has no curve.")
    if figure == "td_error" or across != "games":  # Only whole blocks have these.
        blocks = [block for block in info.blocks() if None not in (block[figure], block[across])]
    if not blocks:
        lacking = "TD errors" if figure == "td_error" else across
        raise InputError(f"The history of the model {name} has no {lacking}.")
    values = [b[figure] if tile is None else 100 * b["reach"].get(tile, 0) for b in blocks]
    return [block[across] for block in blocks], values


def _logged(name: str, measure: str) -> Curve:
    from tui2048.agents.models.file import read_info
    from tui2048.agents.models.info import measures_in
    from tui2048.storage import catalogue

    log = read_info(catalogue.find(name)).log
    points = {entry.steps: entry.means[measure] for entry in log if measure in entry.means}
    if not points:
        known = ", ".join(["max", "td_error", *measures_in(log)])
        raise InputError(f"The model {name} has no measure {excerpt(measure)}; choose {known}.")
    return list(points), list(points.values())


def _write_picture(curves: Curves, across: str, label: str, path: Path) -> None:
    try:
        from matplotlib.figure import Figure
    except ImportError:
        raise missing_extra("--out", "plot") from None
    figure = Figure(figsize=(8, 4.5), dpi=150, layout="constrained")
    axes = figure.subplots()
    for name, (games, values) in curves.items():
        axes.plot(games, values, "o" if len(games) == 1 else "-", label=name.replace("$", r"\$"))
    axes.set(xlabel=across, ylabel=label, xlim=(0, None))
    axes.set_ylim(bottom=min(0, *(min(values) for _, values in curves.values())))
    axes.xaxis.set_major_formatter("{x:,.0f}")
    axes.yaxis.set_major_formatter("{x:,.6g}")
    axes.grid(alpha=0.3)
    axes.legend()
    with replacing(path) as file:
        figure.savefig(file, format=path.suffix[1:].lower(), metadata={"Description": _MARK})


def _draw_in_terminal(curves: Curves, across: str, label: str) -> None:
    """The curves on one pair of axes. Of several, each has a mark and a colour of its own."""
    from rich.console import Console
    from rich.text import Text

    width, height = shutil.get_terminal_size()
    columns, rows = max(20, min(width, 120) - 10), max(5, min(height - 7, 25)) | 1
    last = max(places[-1] for places, _ in curves.values()) or 1
    ticks = _round_ticks([value for _, values in curves.values() for value in values])
    bottom, span = ticks[0], ticks[-1] - ticks[0]
    cells, legend = [[Text(" ")] * columns for _ in range(rows)], Text()
    for (name, (places, values)), (mark, colour) in zip(curves.items(), cycle(_LOOKS)):
        start, end = (round((columns - 1) * place / last) for place in (places[0], places[-1]))
        points = {place: value - bottom for place, value in zip(places, values, strict=True)}
        drawn = graphs.line(graphs.filled(points, 8 * columns), end - start + 1, rows, span)
        for row, dots_in_row in zip(cells, drawn, strict=True):
            for column, dots in enumerate(dots_in_row, start):
                if dots != " ":
                    row[column] = Text(mark if len(curves) > 1 else dots, colour)
        legend.append(f"{mark} {name}  " if len(curves) > 1 else name, colour)
    lines = [Text(label)]
    for value, row in zip(graphs.scale(rows, span), cells, strict=True):
        scale = "│" if value is None else f"{formats.compact(bottom + value)} ┤"
        lines.append(Text.assemble(f"{scale:>9}", *row))
    axis = graphs.spread(["0", across, formats.compact(last)], columns)
    lines += [Text(f"{'└':>9}{'─' * columns}"), Text(f"{'':9}{axis}"), Text(" " * 9) + legend]
    Console(highlight=False).print(*lines, sep="\n", soft_wrap=True)


def _round_ticks(values: Sequence[float]) -> list[float]:
    """About seven round numbers that span 0 and the values."""
    low, high = min(0, *values), max(0, *values)
    if low == high:
        return [0, 1]
    sizes = (digit * 10.0**power for power in count(-12) for digit in (1, 2, 5))
    size = next(size for size in sizes if 6 * size >= high - low)
    return [size * number for number in range(math.floor(low / size), math.ceil(high / size) + 1)]
