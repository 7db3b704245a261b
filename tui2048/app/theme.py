"""The four themes: the app's colours, and each tile's."""

from dataclasses import dataclass
from functools import cache

from rich.color import Color, ColorSystem
from textual.theme import Theme

#: The least contrast between a tile and its number: WCAG's level AA.
CONTRAST = 4.5
#: Tiles past the last colour reuse the colours from this code on.
_CYCLE_FROM = 7


@dataclass(frozen=True)
class Palette:
    theme: Theme
    board: str
    #: By code, from the empty cell up.
    tiles: tuple[str, ...]
    #: The theme's dark text colour. A tile's number takes this, white or black: the first with
    #: enough contrast.
    ink: str


def _palette(name: str, chrome: str, signals: str, board: str, ink: str, tiles: str) -> Palette:
    background, surface, panel, foreground, muted = chrome.split()
    primary, success, warning, error = signals.split()
    variables = {
        "muted": muted,
        "footer-background": surface,
        "footer-key-foreground": primary,
        "block-cursor-background": primary,
        "block-cursor-foreground": background,
        "scrollbar": panel,
    }
    theme = Theme(
        name,
        primary,
        *(primary, warning, error, success, primary),
        *(foreground, background, surface, panel),
        dark=luminance(Color.parse(background)) < 0.5,
        variables=variables,
    )
    return Palette(theme, board, tuple(tiles.split()), ink)


def luminance(colour: Color) -> float:
    channels = colour.get_truecolor().normalized
    red, green, blue = (
        c / 12.92 if c <= 0.04045 else ((c + 0.055) / 1.055) ** 2.4 for c in channels
    )
    return 0.2126 * red + 0.7152 * green + 0.0722 * blue


def contrast(a: Color, b: Color) -> float:
    darker, lighter = sorted(map(luminance, (a, b)))
    return (lighter + 0.05) / (darker + 0.05)


PALETTES = {
    palette.theme.name: palette
    for palette in (
        _palette(
            "dark",
            chrome="#1c1b1a #262422 #45413b #e9e7e3 #a9a193",
            signals="#edc22e #8fd18a #f2b179 #ff7f66",
            board="#302d29",
            ink="#2b2620",
            tiles="#46413b #e8e5e0 #e6d3ad #f2b179 #f59563 #f7705f #d13b1c #f3e08c #edcc55 "
            "#b9d35e #6cc48a #ffc400 #4fc3d9 #2f6fd6 #7b4fd1 #b83a9b #0f7a6c #101010",
        ),
        _palette(
            "classic",
            chrome="#faf8ef #efe9da #cdc1b4 #3f3831 #6b6157",
            signals="#8a5a1e #2f6f2f #9a5200 #b92b12",
            board="#bbada0",
            ink="#3a332c",
            tiles="#d6cbbf #f4ece4 #ede0c8 #f2b179 #f59563 #f67c5f #f65e3b #edcf72 #edcc61 "
            "#edc850 #edc53f #edc22e #3c3a32 #5b3f78 #264f78 #1f5f4f #7a2e3a #1a1814",
        ),
        _palette(
            "light",
            chrome="#ffffff #eef1f5 #c5ccd6 #1d2733 #566170",
            signals="#1558c0 #1a7036 #8f5400 #c0262d",
            board="#c3cbd6",
            ink="#15202c",
            tiles="#dde2e9 #ffffff #dcedff #a9d2ff #6fb1f7 #2b6cd4 #23408f #b8ecd3 #62d0a0 "
            "#137a58 #ffe08a #ffb02e #f07f4a #c8323c #a3288c #6337b8 #34305e #14181f",
        ),
        # Okabe and Ito's colours, light and dark by turns, so that hue is never all that differs.
        _palette(
            "colour-blind",
            chrome="#14171c #1f242b #414a56 #f2f2f2 #aab2bd",
            signals="#f0e442 #56b4e9 #e69f00 #ff8a4d",
            board="#252a32",
            ink="#101216",
            tiles="#383f49 #ffffff #56b4e9 #f0e442 #0072b2 #e69f00 #7a3b69 #bfe3f7 #b34700 "
            "#8fe0c4 #005a8c #fff59d #00795a #e8b5d2 #5c4a00 #d9d9d9 #2b2f8f #ffb380",
        ),
    )
}

#: The tiles' colours on a terminal that has only 16, where a theme's own would look alike.
_ANSI_TILES = (
    *("white", "bright_white", "bright_yellow", "red"),
    *("bright_green", "blue", "bright_cyan", "magenta"),
)


@cache
def tile_colours(theme: str, code: int, system: ColorSystem) -> tuple[Color, Color]:
    """A tile's background and its ink, as a terminal with such colours shows them."""
    palette = PALETTES[theme]
    inks = [palette.ink, "#ffffff", "#000000"]
    if system in (ColorSystem.STANDARD, ColorSystem.WINDOWS):
        name = _ANSI_TILES[(code - 1) % len(_ANSI_TILES)] if code else "black"
        inks = ["black", "bright_white"]
    else:
        large = palette.tiles[_CYCLE_FROM:]
        name = (
            palette.tiles[code] if code < _CYCLE_FROM else large[(code - _CYCLE_FROM) % len(large)]
        )
    background, *choices = (Color.parse(colour).downgrade(system) for colour in (name, *inks))
    return background, next(ink for ink in choices if contrast(ink, background) >= CONTRAST)
