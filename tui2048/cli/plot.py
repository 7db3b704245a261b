"""`tui2048 plot`."""

import math
import os
import shutil
import sys
from collections.abc import Sequence
from contextlib import suppress
from itertools import count, cycle
from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from tui2048.engine.checks import check_choice
from tui2048.engine.errors import InputError, excerpt, missing_extra
from tui2048.engine.files import replacing
from tui2048.services import formats, graphs
from tui2048.services.formats import printable

from . import options
from .output import print_json

#: How far the run had come, and the value at the end of each block.
Curve = tuple[list[int], list[float]]
Curves = dict[str, Curve]
_PLAIN_ROWS = 9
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
    """A long path would not fit the legend, so it goes by its file's name where that is enough."""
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
        blocks = [each for each in info.blocks() if None not in (each[figure], each[across])]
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
    try:
        import plotext
    except ImportError:
        _draw_plainly(curves, across, label)
        return
    width, height = shutil.get_terminal_size()
    coloured = sys.stdout.isatty() and not os.environ.get("NO_COLOR")
    figure = plotext.figure
    figure.clear()
    figure.theme("simple")
    figure.plot_size(min(width, 120), max(10, min(height - 2, 30)))
    figure.title(label)
    figure.label(across)
    for (name, (games, values)), marker in zip(curves.items(), cycle("•+xo*#")):
        figure.draw(figure.signal(games, values, marker=marker).lines().label(name))
    axes = [
        _round_ticks([at for curve in curves.values() for at in curve[axis]]) for axis in (0, 1)
    ]
    for axis, ticks in enumerate(axes):
        figure.ruler(axis).lim(ticks[0], ticks[-1]).ticks(ticks, list(map(formats.compact, ticks)))
    figure.legend(x=axes[0][-1], y=axes[1][0], ha="right", va="bottom", relative=True)
    print(figure.build().string(colorless=not coloured))


def _draw_plainly(curves: Curves, across: str, label: str) -> None:
    """A graph of each curve by itself, for a machine that has no plotext."""
    columns = max(20, min(shutil.get_terminal_size().columns, 120) - 10)
    for name, (places, values) in curves.items():
        ends = [formats.compact(places[0]), across, formats.compact(places[-1])]
        top = _round_ticks(values)[-1] or 1
        print(f"{label}: {name}")
        print(*graphs.framed(values, columns, _PLAIN_ROWS, top, formats.compact, ends), sep="\n")


def _round_ticks(values: Sequence[float]) -> list[float]:
    """About seven round numbers that span 0 and the values."""
    low, high = min(0, *values), max(0, *values)
    if low == high:
        return [0, 1]
    sizes = (digit * 10.0**power for power in count(-12) for digit in (1, 2, 5))
    size = next(size for size in sizes if 6 * size >= high - low)
    return [size * number for number in range(math.floor(low / size), math.ceil(high / size) + 1)]
