"""Colours: the app's, and each tile's."""

from textual.theme import Theme

THEME = Theme(
    name="tui2048",
    primary="#edc22e",
    secondary="#f59563",
    accent="#edc22e",
    success="#8fd18a",
    warning="#f2b179",
    error="#ff7f66",
    foreground="#eee8dc",
    background="#1c1b1a",
    surface="#262422",
    panel="#33302c",
    variables={"footer-background": "#262422", "footer-key-foreground": "#edc22e"},
)

BOARD = "#3a3631"
_DARK, _LIGHT = "#2b2620", "#ffffff"

#: (background, text) by tile code. Codes past the end go round the large tiles' colours again.
_TILES = (
    ("#4a453f", "#6b645b"),
    ("#eee4da", _DARK),
    ("#e6d3ad", _DARK),
    ("#f2b179", _DARK),
    ("#f59563", _DARK),
    ("#f67c5f", _DARK),
    ("#d13b1c", _LIGHT),
    ("#f3e08c", _DARK),
    ("#edcc55", _DARK),
    ("#b9d35e", _DARK),
    ("#6cc48a", _DARK),
    ("#ffc400", _DARK),
    ("#4fc3d9", _DARK),
    ("#2f6fd6", _LIGHT),
    ("#7b4fd1", _LIGHT),
    ("#b83a9b", _LIGHT),
    ("#0f7a6c", _LIGHT),
    ("#101010", "#ffd75f"),
)
_CYCLE_FROM = 7


def tile_colours(code: int) -> tuple[str, str]:
    """The background and the text colour of a tile."""
    if code >= len(_TILES):
        code = _CYCLE_FROM + (code - _CYCLE_FROM) % (len(_TILES) - _CYCLE_FROM)
    return _TILES[code]
