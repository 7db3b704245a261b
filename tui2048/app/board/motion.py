"""Where each tile is during a move: first they slide, then merged ones swell and new ones grow."""

from collections import Counter
from dataclasses import dataclass
from typing import NamedTuple

from tui2048.engine.board import Board, Direction

from .geometry import Layout, Tile, as_layout

SECONDS = 0.17
_SLIDING = 0.55


class Sprite(NamedTuple):
    x: int
    y: int
    size: Tile
    code: int


def at_rest(board: Board, tile: Tile | Layout) -> list[Sprite]:
    layout = as_layout(tile)
    return [
        Sprite(*layout.corner(cell), layout.tile, code)
        for cell, code in enumerate(board.codes)
        if code
    ]


@dataclass(frozen=True)
class Motion:
    before: Board
    direction: Direction
    after: Board

    def sprites(self, tile: Tile | Layout, progress: float) -> list[Sprite]:
        """The tiles at a share of the way through."""
        layout, paths = as_layout(tile), self.before.paths(self.direction)
        if progress < _SLIDING:
            eased = 1 - (1 - progress / _SLIDING) ** 2
            return [self._sliding(layout, start, end, eased) for start, end in paths]
        arrivals = Counter(end for _, end in paths)
        return [
            _grown(Sprite(*layout.corner(cell), layout.tile, code), arrivals[cell] - 1)
            for cell, code in enumerate(self.after.codes)
            if code
        ]

    def _sliding(self, layout: Layout, start: int, end: int, share: float) -> Sprite:
        ways = zip(layout.corner(start), layout.corner(end), strict=True)
        x, y = (round(first + share * (last - first)) for first, last in ways)
        return Sprite(x, y, layout.tile, self.before.codes[start])


def _grown(sprite: Sprite, by: int) -> Sprite:
    """A step larger or smaller all round, as far as the gaps and the tile allow."""
    width, height = sprite.size
    across, down = (by, 0) if by >= 0 else (-min(2, (width - 1) // 2), -1 if height > 1 else 0)
    size = Tile(width + 2 * across, height + 2 * down)
    return Sprite(sprite.x - across, sprite.y - down, size, sprite.code)
