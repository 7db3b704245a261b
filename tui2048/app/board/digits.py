"""A tile's face: its number, as large as there is room for."""

from collections.abc import Callable
from functools import cache, partial

from rich.segment import Segment
from rich.style import Style
from textual.renderables.digits import Digits

from tui2048.display.lookalikes import can_draw

from .geometry import Tile

#: Five rows of three dots for each digit.
_DOTS = (
    "### .#. ### ### #.# ### ### ### ### ###",
    "#.# ##. ..# ..# #.# #.. #.. ..# #.# #.#",
    "#.# .#. ### ### ### ### ### ..# ### ###",
    "#.# .#. #.. ..# ..# ..# #.# ..# #.# ..#",
    "### ### ### ### ..# ### ### ..# ### ###",
)
_HALVES = {"..": " ", "#.": "▀", ".#": "▄", "##": "█"}


def shortened(number: int, width: int) -> str:
    """A tile's number in at most `width` characters, shortened as `16k` if need be."""
    thousand = 1024 if number & (number - 1) == 0 else 1000
    thousands, millions = number / thousand, number / thousand**2
    forms = [str(number)]
    if thousand == 1000:
        forms.append(f"{thousands:.1f}k")
    if millions < 1:
        forms.append(f"{thousands:.0f}k")
    if millions != 1:
        forms.append(f"{millions:.1f}M".lstrip("0"))
    return next((form for form in forms if len(form) <= width), f"{millions:.0f}M")


@cache
def face(
    label: str, tile: Tile, outlined: bool = False, digits: int = 0, encoding: str = "utf-8"
) -> tuple[str, ...]:
    """The lines of a tile. An outline marks it where there is no colour to do so.

    The font is one that would fit so many `digits` too, so that a board's tiles all share it.
    """
    width, height = tile
    longest = max(digits, len(label))
    if outlined and height >= 3 and longest <= width - 2:
        inside = face(label, Tile(width - 2, height - 2), False, digits, encoding)
        rule = "─" * (width - 2)
        return (f"╭{rule}╮", *(f"│{line}│" for line in inside), f"╰{rule}╯")
    lines = [label]
    for least_height, margin, font in _FONTS if label.isdigit() else ():
        sample = font("8" * longest)
        fits = height >= least_height and len(sample[0]) + margin <= width
        if fits and can_draw("".join(font("0123456789")), encoding):
            lines = font(label)
            break
    blank = [""] * ((height - len(lines)) // 2)
    return tuple(line.center(width)[:width] for line in (*blank, *lines, *blank))


def _dotted(label: str, scale: int) -> list[str]:
    """A number in large digits, made of half blocks.

    Each character holds two dots, one above the other.
    """
    glyphs = [[row.split()[int(digit)] for digit in label] for row in _DOTS]
    wide = [".".join("".join(dot * scale for dot in glyph) for glyph in row) for row in glyphs]
    rows = [row for row in wide for _ in range(scale)]
    rows = ["." * len(rows[0])] * (len(rows) % 2) + rows
    pairs = zip(rows[::2], rows[1::2], strict=True)
    return ["".join(_HALVES[a + b] for a, b in zip(*pair, strict=True)) for pair in pairs]


def lined(label: str) -> list[str]:
    """Digits of three rows by three columns, drawn in lines."""
    drawn = Digits(label).render(Style(bold=True))
    return "".join(part.text for part in drawn if isinstance(part, Segment)).splitlines()


#: The largest first, each with the rows that it needs and its margin in columns. Solid digits
#: need one on both sides, or they run into the board.
_FONTS: list[tuple[int, int, Callable[[str], list[str]]]] = [
    (7, 2, partial(_dotted, scale=2)),
    (7, 2, partial(_dotted, scale=1)),
    (5, 1, lined),
]
