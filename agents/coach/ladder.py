"""How far the coach searches: it climbs a ladder of depths while the best move is in doubt."""

from typing import NamedTuple

FIRST_DEPTH = 2
#: The moves followed are those within this share of the danger from the best.
BREADTH = 0.2
#: A move is given up at the root once it trails by this many times what counts as close.
HOPELESS = 2.0


class Rung(NamedTuple):
    """After a depth, the search goes deeper while both of these hold."""

    #: The gap to another move is under this many times the danger.
    close: float
    #: The danger is over this for each empty cell.
    calm: float


Ladder = tuple[Rung, ...]
#: On a crowded board even a wide lead at depth 2 or 3 is wrong once in a hundred, and depth 4
#: costs little, so the first rungs are wide.
EARLY: Ladder = (Rung(4.0, 0), Rung(2.0, 12), Rung(0.4, 25), Rung(0.1, 60), Rung(0.03, 300))
#: It deepens sooner: nearly every game that the coach loses is lost late.
LATE: Ladder = (Rung(2.0, 0), Rung(0.6, 10), Rung(0.25, 45), Rung(0.07, 110), Rung(0.03, 350))
