"""The levels of play, and the habits that they all share. See `docs/coach-methods.md`."""

from typing import NamedTuple

from tui2048.engine.rules.variant import USUAL, Variant
from tui2048.engine.support.errors import InputError, excerpt


class Habits(NamedTuple):
    """How much a corner player likes each feature of a move.

    A move's odds go as e to the power of its weighted features. The *anchor row* is the edge along
    which the player keeps the large tiles, with the largest in the *corner*.
    """

    #: The direction: towards the anchor row, along it to the corner, or along it and away.
    #: The fourth direction, which pulls tiles off the anchor row, has no weight.
    to_row: float
    to_corner: float
    from_corner: float
    #: Whether the largest tile is in the corner afterwards.
    top_in_corner: float
    #: log(1 + the points that the move scores) / 3
    points: float
    #: The sum of the codes of the equal neighbours afterwards, / 6
    pairs: float
    #: The feature `points` of the move towards the anchor row that could follow
    lined_up: float
    #: The empty cells afterwards, / 2
    room: float
    #: Whether the anchor row is full afterwards.
    row_full: float
    #: The sum of the codes in the anchor row's cells that change, / 10
    row_changed: float
    #: How safe the coach's network finds the move: minus the log of its danger
    insight: float


#: Fitted to people's games by `benchmarks/habits.py`.
PEOPLE = Habits(
    to_row=3.21,
    to_corner=2.53,
    from_corner=2.49,
    top_in_corner=1.29,
    points=1.76,
    pairs=0.13,
    lined_up=0.34,
    room=-0.42,
    row_full=-0.13,
    row_changed=-0.29,
    insight=0.48,
)
#: A level is the tile that its player makes in half of their games. Only their insight differs;
#: `benchmarks/levels.py` finds it.
INSIGHTS = {512: 1.48, 1024: 4.08, 2048: 7.9, 4096: 15.9, 8192: 41.0, 16384: 128.0}
LEVELS = tuple(INSIGHTS)
USUAL_LEVEL = 1024
#: The network whose values give the insight. A move's danger is its value's shortfall from `SAFE`,
#: which lies a little above that network's highest.
TEACHER = "coach-2048"
SAFE, LEAST_DANGER = 2005.0, 2.0


def habits_at(level: int) -> Habits:
    """The habits of a player of one of the `LEVELS`."""
    return PEOPLE._replace(insight=INSIGHTS[level])


def check_level(level: object, *others: str) -> None:
    """Refuse anything but one of the `LEVELS`, or one of some other words."""
    if not any(level == allowed for allowed in (*LEVELS, *others)):
        *first, last = map(str, (*LEVELS, *others))
        raise InputError(
            f"There is no level {excerpt(level)}; choose {', '.join(first)} or {last}."
        )


def has_levels(rules: Variant) -> bool:
    """Whether people are modelled under some rules. They are in the usual game alone."""
    return rules == USUAL


def target_of(level: int, top_tile: int) -> int:
    """The tile that a player is after: their level's or, once they have that, the next."""
    return max(level, 2 * top_tile)
