"""A tile's face: its number, as large as there is room for."""

from functools import cache

from rich.segment import Segment
from rich.style import Style
from textual.renderables.digits import Digits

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
    """A tile's number in at most so many characters, as `16k` where it must be."""
    thousand = 1024 if number & (number - 1) == 0 else 1000
    thousands, millions = number / thousand, number / thousand**2
    forms = [str(number)] + [f"{thousands:.1f}k"] * (thousand == 1000)
    forms += [f"{thousands:.0f}k"] * (millions < 1) + [f"{millions:.1f}M".lstrip("0")] * (
        millions != 1
    )
    return next((form for form in forms if len(form) <= width), f"{millions:.0f}M")


@cache
def face(label: str, tile: Tile, outlined: bool = False) -> tuple[str, ...]:
    """The lines of a tile. An outline marks it where there is no colour to do so."""
    width, height = tile
    if outlined and height >= 3 and len(label) <= width - 2:
        inside = face(label, Tile(width - 2, height - 2))
        rule = "─" * (width - 2)
        return (f"╭{rule}╮", *(f"│{line}│" for line in inside), f"╰{rule}╯")
    fonts = []
    if label.isdigit():
        # Solid digits need a margin on both sides, or they run into the board.
        solid = (_dotted(label, scale) for scale in (2, 1) if height >= 7)
        fonts += [lines for lines in solid if len(lines[0]) <= width - 2]
        fonts += [_lined(label)] * (height >= 5)
    lines = next((lines for lines in fonts if len(lines[0]) < width), [label])
    blank = [""] * ((height - len(lines)) // 2)
    return tuple(line.center(width)[:width] for line in (*blank, *lines, *blank))


def _dotted(label: str, scale: int) -> list[str]:
    """Each character holds two dots, one above the other."""
    glyphs = [[row.split()[int(digit)] for digit in label] for row in _DOTS]
    wide = [".".join("".join(dot * scale for dot in glyph) for glyph in row) for row in glyphs]
    rows = [row for row in wide for _ in range(scale)]
    rows = ["." * len(rows[0])] * (len(rows) % 2) + rows
    pairs = zip(rows[::2], rows[1::2], strict=True)
    return ["".join(_HALVES[a + b] for a, b in zip(*pair, strict=True)) for pair in pairs]


def _lined(label: str) -> list[str]:
    drawn = Digits(label).render(Style(bold=True))
    return "".join(part.text for part in drawn if isinstance(part, Segment)).splitlines()
