"""Painting a board into lines of styled text."""

from dataclasses import dataclass
from functools import cache, lru_cache
from itertools import groupby
from typing import NamedTuple

from rich.color import Color, ColorSystem
from rich.segment import Segment
from rich.style import Style
from textual.strip import Strip

from tui2048.display.lookalikes import can_draw
from tui2048.engine.board import Direction
from tui2048.engine.rules.variant import Variant

from ..theme import PALETTES, tile_colours
from .digits import face, shortened
from .geometry import Layout, Tile, as_layout
from .motion import Sprite


@dataclass(frozen=True)
class Picture:
    """All that decides how the board looks at one moment."""

    variant: Variant
    tile: Tile | Layout
    sprites: list[Sprite]
    cursor: int | None
    blocked: Direction | None
    theme: str
    #: None under NO_COLOR.
    system: ColorSystem | None
    locked: tuple[int, ...] = ()
    #: A move to point out.
    arrow: Direction | None = None
    encoding: str = "utf-8"
    #: The cells that a reason speaks of.
    marked: tuple[int, ...] = ()

    def draw(self) -> list[Strip]:
        layout, styles = as_layout(self.tile), _styles(self.theme, self.variant, self.system)
        canvas = _Canvas(layout.width, layout.height, styles.board)
        empty = "" if self.system in _SUBTLE else "·"
        cells = range(layout.size.cells)
        holes = [Sprite(*layout.corner(cell), layout.tile, 0) for cell in cells]
        top = max(
            [self.variant.goal, *(self.variant.tiles[sprite.code] for sprite in self.sprites)]
        )
        digits = len(shortened(top, layout.tile.width))
        for x, y, size, code in holes + self.sprites:
            label = shortened(self.variant.tiles[code], size.width) if code else empty
            lines = face(label, size, self.system is None and code > 0, digits, self.encoding)
            canvas.paint(x, y, lines, styles.tiles[code])
            if layout.shares_gaps and self.system is not None and can_draw("▄▀", self.encoding):
                canvas.pad(x, y, size, styles.edges[code])
        for cell in self.locked:
            x, y = layout.corner(cell)
            canvas.mark(x - (layout.tile.height == 1), y, "x")
        for cell in self.marked if self.cursor is None else (self.cursor,):
            canvas.frame(*layout.corner(cell), layout.tile, styles.board)
        if self.arrow is not None:
            canvas.point(self.arrow, layout, styles.board + Style(bold=True))
        if self.blocked is not None:
            canvas.wall(self.blocked, styles.cue)
        return canvas.strips()


#: The terminals with colours enough to show an empty cell against the board.
_SUBTLE = (ColorSystem.EIGHT_BIT, ColorSystem.TRUECOLOR)


class _Styles(NamedTuple):
    tiles: list[Style]
    board: Style
    cue: Style
    #: For each code, the style of a half block that extends its tile.
    edges: list[Style]


@cache
def _styles(name: str, variant: Variant, system: ColorSystem | None) -> _Styles:
    theme, codes = PALETTES[name].theme, range(len(variant.tiles))
    if system is None:
        plain = Style(color=theme.foreground, bgcolor=theme.background)
        return _Styles([plain + Style(bold=code > 0) for code in codes], plain, plain, [])
    colours = [tile_colours(name, code, system) for code in codes]
    tiles = [Style(color=ink, bgcolor=background, bold=True) for background, ink in colours]
    board = Color.parse(PALETTES[name].board if system in _SUBTLE else "black")
    frame, cue = (Style(color=ink, bgcolor=board) for ink in (theme.primary, theme.error))
    return _Styles(
        tiles, frame, cue, [Style(color=background, bgcolor=board) for background, _ in colours]
    )


class _Canvas:
    def __init__(self, width: int, height: int, ground: Style) -> None:
        self._width, self._height = width, height
        self._text = [[" "] * width for _ in range(height)]
        self._styles = [[ground] * width for _ in range(height)]

    def paint(self, x: int, y: int, lines: tuple[str, ...], style: Style) -> None:
        for row, line in enumerate(lines, y):
            self._text[row][x : x + len(line)] = line
            self._styles[row][x : x + len(line)] = [style] * len(line)

    def mark(self, x: int, y: int, character: str) -> None:
        self._text[y][x] = character

    def pad(self, x: int, y: int, tile: Tile, style: Style) -> None:
        """Make a tile half a row taller at the top and at the foot."""
        self.paint(x, y - 1, ("▄" * tile.width,), style)
        self.paint(x, y + tile.height, ("▀" * tile.width,), style)

    def frame(self, x: int, y: int, tile: Tile, style: Style) -> None:
        rule = "━" * tile.width
        self.paint(x - 1, y - 1, (f"┏{rule}┓",), style)
        self.paint(x - 1, y + tile.height, (f"┗{rule}┛",), style)
        for column in (x - 1, x + tile.width):
            self.paint(column, y, ("┃",) * tile.height, style)

    def wall(self, side: Direction, style: Style) -> None:
        if side in (Direction.UP, Direction.DOWN):
            y, block = (0, "▀") if side == Direction.UP else (self._height - 1, "▄")
            self.paint(0, y, (block * self._width,), style)
        else:
            self.paint(
                0 if side == Direction.LEFT else self._width - 1, 0, ("█",) * self._height, style
            )

    def point(self, side: Direction, layout: Layout, style: Style) -> None:
        """Light the wall on a side, and put an arrowhead before every cell."""
        lit, arrow = style + Style(reverse=True), "▲▶▼◀"[side]
        width, height, thickness = self._width, self._height, layout.gap_columns
        if side in (Direction.UP, Direction.DOWN):
            self.paint(0, 0 if side == Direction.UP else height - 1, (" " * width,), lit)
        else:
            x = 0 if side == Direction.LEFT else width - thickness
            self.paint(x, 0, (" " * thickness,) * height, lit)
        tile = layout.tile
        for line in layout.size.lines[side]:
            for cell in line[:1] if layout.shares_gaps else line:
                left, top = layout.corner(cell)
                x, y = left + tile.width // 2, top + tile.height // 2
                ahead = (x, top - 1), (left + tile.width, y), (x, top + tile.height), (left - 1, y)
                self.paint(*ahead[side], (arrow,), lit if cell == line[0] else style)

    def strips(self) -> list[Strip]:
        strips = []
        for text, styles in zip(self._text, self._styles, strict=True):
            segments, x = [], 0
            for _, run in groupby(styles, id):
                end = x + len(list(run))
                segments.append(Segment("".join(text[x:end]), styles[x]))
                x = end
            strips.append(_strip(tuple(segments)))
        return strips


@lru_cache(512)
def _strip(segments: tuple[Segment, ...]) -> Strip:
    """The strip for some segments.

    It is cached, since most lines recur, and a Strip remembers how it was drawn.
    """
    return Strip(segments)
