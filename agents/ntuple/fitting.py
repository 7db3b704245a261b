"""Choosing a network for a board of any size."""

from collections.abc import Iterator
from itertools import product
from typing import Any

from tui2048.engine.rules.size import Cells, Size
from tui2048.engine.rules.variant import Variant

from .network import Pattern

#: Shapes as their rows, the most useful first, for patterns of 6 cells and of 5.
_SHAPES = {
    6: ("###/###", "####/##", "###/##/#", "####/.##", "###/##/.#", "###/#.#/#", "#####/#"),
    5: ("###/##", "####/#", "###/#/#", "###/#.#", "##/.##/.#", "####/.#", "#####"),
}
_MOST_PATTERNS = 8
_MOST_WEIGHTS = 16**6
#: With fewer cells, a board has too few large tiles for their ranks to repeat.
_RANKED_FROM = 12


def fitting_settings(variant: Variant, cap: int, ranked: bool) -> dict[str, Any]:
    """What stands in for a named network, with or without the rank view."""
    has_ranks = ranked and variant.size.cells >= _RANKED_FROM
    settings: dict[str, Any] = {"cap": cap, "network": _patterns(variant, cap, has_ranks)}
    if ranked and not has_ranks:
        # A short game is learned best by its score, hoping at first for about that of perfect play.
        hope = 1.3 * variant.goal * variant.tiles.index(variant.goal)
        settings |= {"objective": "score", "discount": 1.0, "optimism": float(round(hope))}
    return settings


def _patterns(variant: Variant, cap: int, ranked: bool) -> str:
    """Up to eight patterns, no two of which a symmetry carries into each other."""
    size, length = variant.size, 6 if cap**6 <= _MOST_WEIGHTS else 5
    if size.cells <= length:
        return str(Pattern(tuple(range(size.cells))))
    found = dict.fromkeys(cells for shape in _SHAPES[length] for cells in _placed(shape, size))
    view = "rank" if ranked else "plain"
    patterns = [Pattern(cells, view) for cells in list(found)[:_MOST_PATTERNS]]
    if view == "rank":
        line = "#" * min(4, max(size))
        patterns += [Pattern(cells, "large") for cells in dict.fromkeys(_placed(line, size))]
    return " ".join(map(str, patterns))


def _placed(shape: str, size: Size) -> Iterator[Cells]:
    """A shape wherever it fits, lying or standing, each time as the lowest of its images."""
    rows = shape.split("/")
    dots = [(y, x) for y, row in enumerate(rows) for x, mark in enumerate(row) if mark == "#"]
    for turned in (dots, [(x, y) for y, x in dots]):
        height, width = (max(along) for along in zip(*turned, strict=True))
        for top, left in product(range(size.rows - height), range(size.columns - width)):
            cells = [(top + y) * size.columns + left + x for y, x in turned]
            yield min(tuple(sorted(images[cell] for cell in cells)) for images in size.symmetries)
