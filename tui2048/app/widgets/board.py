"""The board, drawn as large as its space allows."""

from functools import cache

from rich.segment import Segment
from rich.style import Style
from textual.reactive import reactive
from textual.strip import Strip
from textual.widget import Widget

from tui2048.engine.board import Board
from tui2048.engine.rules import SIDE

from ..theme import BOARD, tile_colours

#: Tiles as (columns, rows), the largest first. Each fits the seven digits of the largest tile.
#: Rows are odd, so that a number sits in the middle.
_TILE_SIZES = ((21, 9), (17, 7), (13, 5), (9, 3), (7, 1))
_GAP = 2


def fit(width: int, height: int) -> tuple[int, int]:
    """The largest tile whose board fits a space, or else the smallest."""
    for tile in _TILE_SIZES:
        needed_width, needed_height = extent(tile)
        if needed_width <= width and needed_height <= height:
            break
    return tile


def extent(tile: tuple[int, int]) -> tuple[int, int]:
    """The columns and rows of a board with such tiles."""
    return SIDE * (tile[0] + _GAP) + _GAP, SIDE * (tile[1] + 1) + 1


class BoardView(Widget):
    board = reactive(Board())
    tile = reactive(_TILE_SIZES[-2])

    def watch_tile(self, tile: tuple[int, int]) -> None:
        self.styles.width, self.styles.height = extent(tile)

    def render_line(self, y: int) -> Strip:
        width, height = self.tile
        row, line = divmod(y - 1, height + 1)
        if not 0 <= row < SIDE or line == height:
            return Strip([Segment(" " * extent(self.tile)[0], _style(None))])
        gap = Segment(" " * _GAP, _style(None))
        segments = [gap]
        for code in self.board.codes[row * SIDE : (row + 1) * SIDE]:
            label = str(self.board.variant.tiles[code] or "·") if line == height // 2 else ""
            segments += [Segment(label.center(width), _style(code)), gap]
        return Strip(segments)


@cache
def _style(code: int | None) -> Style:
    if code is None:
        return Style(bgcolor=BOARD)
    background, text = tile_colours(code)
    return Style(color=text, bgcolor=background, bold=code > 0)
