"""Choosing a network for a board of any size."""

from collections.abc import Iterator
from itertools import product
from typing import Any

from tui2048.engine.rules.size import Cells, Size
from tui2048.engine.rules.variant import Variant

from .network import Pattern

#: The shapes of patterns of 6 cells and of 5, each drawn as its rows, the most useful first.
_SHAPES = {
    6: ("###/###", "####/##", "###/##/#", "####/.##", "###/##/.#", "###/#.#/#", "#####/#"),
    5: ("###/##", "####/#", "###/#/#", "###/#.#", "##/.##/.#", "####/.#", "#####"),
}
_MOST_PATTERNS = 8
_MOST_WEIGHTS = 16**6
#: The `rank` view is used from this many cells on. A smaller board has too few large tiles for it
#: to help.
_RANKED_FROM = 12


def fitting_settings(variant: Variant, cap: int, ranked: bool) -> dict[str, Any]:
    """The settings that replace a named network on a board that is not 4×4, with or without the
    rank view.
    """
    has_ranks = ranked and variant.size.cells >= _RANKED_FROM
    settings: dict[str, Any] = {"cap": cap, "network": _patterns(variant, cap, has_ranks)}
    if ranked and not has_ranks:
        # A short game is learned best by its score, from optimistic weights. This is about the
        # score of perfect play.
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
    """Every way to place a shape on the board, across or down.

    Of placings that are symmetric, only the lowest is given.
    """
    rows = shape.split("/")
    dots = [(y, x) for y, row in enumerate(rows) for x, mark in enumerate(row) if mark == "#"]
    for turned in (dots, [(x, y) for y, x in dots]):
        height, width = (max(along) for along in zip(*turned, strict=True))
        for top, left in product(range(size.rows - height), range(size.columns - width)):
            cells = [(top + y) * size.columns + left + x for y, x in turned]
            yield min(tuple(sorted(images[cell] for cell in cells)) for images in size.symmetries)
