"""A TD rule of your own: bad news counts for more than good, and so do empty cells.

tui2048 compare td-after --vary rule=,examples/cautious_rule.py --games 10000
"""


def td_error(target: float, value: float) -> float:
    """The usual error is `target - value`."""
    error = target - value
    return 1.2 * error if error < 0 else error


def gain(points: float, empty_cells: int, top_code: int) -> float:
    """The usual gain is `points`. The other two are of the board after the slide."""
    return points + empty_cells
