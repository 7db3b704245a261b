"""Pictures of the running app, drawn cell by cell as a terminal would.

Blocks, rules and the dots of graphs are drawn as shapes, so that they join up. The letters are in
the DejaVu fonts that come with matplotlib.
"""

from functools import cache
from pathlib import Path
from typing import Any

import matplotlib
from PIL import Image, ImageDraw, ImageFont
from rich.console import Console
from textual.app import App

Colour = tuple[int, int, int]
WIDTH, HEIGHT = 10, 20
_FONT_SIZE, _BASELINE = 16, 15
#: The part of a cell that each block fills, in halves: left, top, right and bottom.
_BLOCKS = {"█": (0, 0, 2, 2), "▀": (0, 0, 2, 1), "▄": (0, 1, 2, 2)}
#: The ways in which each rule leaves the middle of its cell: up, down, left and right.
_THIN = dict(
    zip(
        "─│┌┐└┘├┤┬┴┼╴╶╵╷╭╮╰╯",
        "lr ud dr dl ur ul udr udl dlr ulr udlr l r u d dr dl ur ul".split(),  # noqa: SIM905
        strict=True,
    )
)
_THICK = dict(
    zip("━┃┏┓┗┛┣┫┳┻╋╸╺╹╻", _THIN.values(), strict=False),
)
#: The column and row of each dot of a braille pattern, from its lowest bit up.
_DOTS = ((0, 0), (0, 1), (0, 2), (1, 0), (1, 1), (1, 2), (0, 3), (1, 3))


def photograph(app: App[Any]) -> Image.Image:
    """What the app shows now."""
    columns, rows = app.size
    console = Console(width=columns, height=rows, color_system="truecolor")
    screen = app.screen._compositor.render_update(full=True, screen_stack=app._background_screens)
    picture = Image.new("RGB", (columns * WIDTH, rows * HEIGHT))
    assert screen is not None
    for y, line in enumerate(console.render_lines(screen)):
        x = 0
        for text, style, _ in line:
            if style is None or style.bgcolor is None:
                continue
            paper = style.bgcolor.get_truecolor()
            ink = style.color.get_truecolor() if style.color else paper
            colours = (paper, ink) if style.reverse else (ink, paper)
            for character in text:
                picture.paste(_cell(character, *colours, bool(style.bold)), (x * WIDTH, y * HEIGHT))
                x += 1
    return picture


@cache
def _cell(character: str, ink: Colour, paper: Colour, is_bold: bool) -> Image.Image:
    cell = Image.new("RGB", (WIDTH, HEIGHT), paper)
    draw = ImageDraw.Draw(cell)
    if character in _BLOCKS:
        left, top, right, bottom = _BLOCKS[character]
        corners = left * WIDTH / 2, top * HEIGHT / 2, right * WIDTH / 2 - 1, bottom * HEIGHT / 2 - 1
        draw.rectangle(corners, ink)
    elif character in _THIN or character in _THICK:
        _rule(draw, (_THIN | _THICK)[character], int(character in _THICK), ink)
    elif (dots := ord(character) - 0x2800) in range(256):
        for bit, (column, row) in enumerate(_DOTS):
            if dots >> bit & 1:
                x, y = column * WIDTH // 2 + 1, row * HEIGHT // 4 + 1
                draw.rectangle((x, y, x + 2, y + 2), ink)
    else:
        draw.text((0, _BASELINE), character, ink, _font(is_bold), "ls")
    return cell


def _rule(draw: ImageDraw.ImageDraw, ways: str, spread: int, ink: Colour) -> None:
    x, y = WIDTH // 2, HEIGHT // 2
    left, top, right, bottom = x - spread, y - spread, x + spread, y + spread
    draw.rectangle((0 if "l" in ways else left, top, WIDTH if "r" in ways else right, bottom), ink)
    draw.rectangle((left, 0 if "u" in ways else top, right, HEIGHT if "d" in ways else bottom), ink)


@cache
def _font(is_bold: bool) -> ImageFont.FreeTypeFont:
    name = "DejaVuSansMono-Bold.ttf" if is_bold else "DejaVuSansMono.ttf"
    return ImageFont.truetype(Path(matplotlib.get_data_path(), "fonts", "ttf", name), _FONT_SIZE)
