"""Tiles and chances as the reasons put them into words."""

from tui2048.display.formats import percent
from tui2048.engine.rules.variant import Variant

_NUMBERS = {2: "two", 3: "three", 4: "four"}
_CERTAIN = 1 - 1e-9


def a(tile: int) -> str:
    """A tile with its article, as in "a 2" and "an 8"."""
    return f"an {tile}" if str(tile).startswith("8") else f"a {tile}"


def halves(rules: Variant, tile: int) -> str:
    """The tiles that merge into one, such as "two 32s" or "a 21 and a 34"."""
    larger = rules.tiles[rules.tiles.index(tile) - 1]
    return f"two {larger}s" if 2 * larger == tile else f"{a(tile - larger)} and {a(larger)}"


def risk(poor: float, good: float, moves: int) -> tuple[str, str]:
    """The fault and the remedy, for the chances of losing within some moves after two moves."""
    if moves == 1:
        tiles = "any new tile ends" if poor > _CERTAIN else f"{percent(poor)} of new tiles end"
        remedy = f"After {{best}}, only {percent(good)} do." if good else "{best} is safe."
        return f"after {{rival}}, {tiles} the game.", remedy
    within = f"within {_NUMBERS[moves]} moves"
    if poor > _CERTAIN:
        fault = f"after {{rival}}, you are sure to lose {within}."
    else:
        fault = f"after {{rival}}, even the best play loses {within} {percent(poor)} of the time."
    return fault, f"After {{best}}, the risk is {percent(good)}." if good else "{best} avoids that."


def prospects(deed: str, poor: float, good: float, moves: int) -> tuple[str, str]:
    """The fault and the remedy, for the chances of some deed, such as "make a 64", within some
    moves.
    """
    deed = f"{deed} in the next {_NUMBERS[moves]} moves"
    if poor >= 0.005:
        fault = f"after {{rival}}, you can {deed} only {percent(poor)} of the time."
    else:
        fault = f"after {{rival}}, you {'can hardly ever' if poor else 'cannot'} {deed}."
    how_often = f"can {percent(good)} of the time"
    if good >= 0.995:
        how_often = "always can" if good > _CERTAIN else "nearly always can"
    return fault, f"After {{best}}, you {how_often}."
