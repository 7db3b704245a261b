"""The games as data: tile values, the merge rule and the spawn odds.

A tile's *code* is its place in the variant's sequence: 0 is an empty cell, 1 the smallest tile.
"""

from dataclasses import dataclass, field

from .errors import InputError, excerpt

SIDE = 4
CELLS = SIDE * SIDE

#: The chance that a spawn has code 2 rather than code 1.
LARGE_SPAWN_CHANCE = 0.1
SPAWN_ODDS = ((1, 1 - LARGE_SPAWN_CHANCE), (2, LARGE_SPAWN_CHANCE))


@dataclass(frozen=True)
class Variant:
    """The rules of one game."""

    name: str
    #: Face value by code.
    tiles: tuple[int, ...] = field(repr=False)
    #: Two tiles merge when their codes differ by this much, or both are the smallest tile.
    merge_gap: int = field(repr=False)
    goal: int = field(repr=False)

    @property
    def top_code(self) -> int:
        """The code of the largest tile, which merges with nothing."""
        return len(self.tiles) - 1

    def merge(self, a: int, b: int) -> int:
        """The code that two tiles make, or 0 if they don't merge."""
        low, high = sorted((a, b))
        if low and high < self.top_code and (high - low == self.merge_gap or high == 1):
            return high + 1
        return 0

    def __str__(self) -> str:
        return self.name


def _fibonacci(count: int) -> tuple[int, ...]:
    tiles = [1, 2]
    while len(tiles) < count:
        tiles.append(tiles[-2] + tiles[-1])
    return tuple(tiles)


VARIANTS = {
    "2048": Variant("2048", (0, *(2**code for code in range(1, 18))), merge_gap=0, goal=2048),
    "2584": Variant("2584", (0, *_fibonacci(31)), merge_gap=1, goal=2584),
}


def get_variant(variant: str | Variant) -> Variant:
    """Look a variant up by name."""
    if isinstance(variant, Variant):
        return variant
    if str(variant) not in VARIANTS:
        raise InputError(f"There is no variant {excerpt(variant)}; choose {' or '.join(VARIANTS)}.")
    return VARIANTS[str(variant)]
