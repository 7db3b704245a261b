"""The games as data: tile values, the merge rule, the size, the spawn odds and the goal.

A tile's *code* is its place in the variant's sequence: 0 is an empty cell, 1 the smallest tile.
"""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cache, cached_property
from numbers import Real
from typing import Any

from ..support.checks import plain
from ..support.errors import InputError, excerpt
from .size import USUAL_SIZE, Size

#: The usual chance that a spawn has code 2 rather than code 1.
LARGE_SPAWN_CHANCE = 0.1

#: The usual goal, by the number of cells; in 2584 it is the next tile up. On the boards that can be
#: solved, perfect play makes it in most games, but not in all.
_GOALS = {4: 16, 6: 64, 8: 256, 9: 512, 10: 512, 12: 1024}
#: On a board of more than 16 cells the tiles go on to here, which no record's moves can reach.
_LARGE_BOARD_TILE = 1 << 20

SizeLike = str | Sequence[int]


@dataclass(frozen=True)
class Variant:
    """The rules of one game. `get_variant` makes them, and checks them."""

    name: str
    #: Face value by code.
    tiles: tuple[int, ...] = field(repr=False, hash=False)
    #: Two tiles merge when their codes differ by this much, or both are the smallest tile.
    merge_gap: int = field(repr=False)
    # The goal is kept out of the repr, so that kernels, which never read it, are not compiled again
    # for each goal.
    goal: int = field(repr=False, metadata={"compiled": False})
    size: Size = USUAL_SIZE
    large_spawn: float = LARGE_SPAWN_CHANCE

    @property
    def rows(self) -> int:
        return self.size.rows

    @property
    def columns(self) -> int:
        return self.size.columns

    @property
    def top_code(self) -> int:
        """The code of the largest tile, which merges with nothing."""
        return len(self.tiles) - 1

    @cached_property
    def spawn_odds(self) -> tuple[tuple[int, float], ...]:
        """Each code that can spawn, with its chance."""
        odds = (1, 1 - self.large_spawn), (2, self.large_spawn)
        return tuple((code, chance) for code, chance in odds if chance)

    @property
    def reachable_code(self) -> int:
        """The largest code that a game can make. That takes a full board of tiles in one chain."""
        chain = (self.size.cells - 1) * (1 + self.merge_gap)
        return min(self.top_code, chain + (2 if self.large_spawn else 1))

    @property
    def goals(self) -> tuple[int, ...]:
        """The tiles that could be the goal."""
        return self.tiles[3 : self.reachable_code + 1]

    @cached_property
    def usual_goal(self) -> int:
        return next(tile for tile in self.tiles if tile >= _GOALS.get(self.size.cells, 2048))

    def merge(self, a: int, b: int) -> int:
        """The code that two tiles make, or 0 if they don't merge."""
        low, high = sorted((a, b))
        if low and high < self.top_code and (high - low == self.merge_gap or high == 1):
            return high + 1
        return 0

    def merges_into(self, tile: int) -> tuple[int, ...]:
        """For each code, how many merges into a tile went into building it."""
        return _merges_into(self.tiles, self.merge_gap, tile)

    @property
    def key(self) -> str:
        """A name for files, such as `2048-3x3`, that tells each set of rules from the others."""
        return "-".join([self.name, *self._unusual("{}", "spawn{}", "goal{}")])

    @cached_property
    def board_key(self) -> str:
        """The `key` of the variant and size alone, which is all that a model is bound to."""
        return get_variant(self.name, self.size).key

    def to_json(self) -> dict[str, Any]:
        size, odds = str(self.size), self.large_spawn
        return {"variant": self.name, "size": size, "large_spawn": odds, "goal": self.goal}

    @classmethod
    def from_json(cls, stored: Mapping[str, Any]) -> Variant:
        """The inverse of `to_json`. Format version 1 has only the variant."""
        others = (stored.get(name) for name in ("size", "large_spawn", "goal"))
        return get_variant(stored.get("variant", ""), *others)

    def _unusual(self, *forms: str) -> list[str]:
        actual = self.size, self.large_spawn, self.goal
        usual = USUAL_SIZE, LARGE_SPAWN_CHANCE, self.usual_goal
        return [form.format(a) for form, a, b in zip(forms, actual, usual, strict=True) if a != b]

    @property
    def remarks(self) -> str:
        """What is unusual in these rules, in words; or nothing."""
        return ", ".join(self._unusual("{}", "large spawn {:g}", "goal {}"))

    def __str__(self) -> str:
        return f"{self.name} ({self.remarks})" if self.remarks else self.name


@cache
def _merges_into(tiles: tuple[int, ...], merge_gap: int, tile: int) -> tuple[int, ...]:
    counts = [0, 0]
    for face in tiles[2:]:
        counts.append(1 if face == tile else counts[-1] + counts[-1 - merge_gap])
    return tuple(counts)


def _fibonacci(count: int) -> tuple[int, ...]:
    tiles = [1, 2]
    while len(tiles) < count:
        tiles.append(tiles[-2] + tiles[-1])
    return tuple(tiles)


VARIANTS = {
    "2048": Variant("2048", (0, *(2**code for code in range(1, 18))), merge_gap=0, goal=2048),
    "2584": Variant("2584", (0, *_fibonacci(31)), merge_gap=1, goal=2584),
}
USUAL = VARIANTS["2048"]


def get_variant(
    variant: str | Variant,
    size: SizeLike | None = None,
    large_spawn: float | None = None,
    goal: int | None = None,
) -> Variant:
    """A variant by name, or some rules, with what is given changed. A new size has its own goal."""
    if not isinstance(variant, Variant):
        if str(variant) not in VARIANTS:
            names = " or ".join(VARIANTS)
            raise InputError(f"There is no variant {excerpt(variant)}; choose {names}.")
        variant = VARIANTS[str(variant)]
    if size is not None and Size.of(size) != variant.size:
        variant = _resized(variant, Size.of(size))
    if large_spawn is not None:
        if not isinstance(large_spawn, Real) or not 0 <= float(large_spawn) <= 1:
            raise InputError(
                f"The chance of a large spawn must be from 0 to 1, not {excerpt(large_spawn)}. "
                "One in ten is 0.1."
            )
        variant = replace(variant, large_spawn=abs(float(large_spawn)))
        if variant.goal not in variant.goals:
            variant = replace(variant, goal=variant.usual_goal)
    if goal is not None:
        check_goal(variant, goal)
        variant = replace(variant, goal=int(goal))
    return variant


def playable(rules: Variant) -> Variant:
    """The rules, or a refusal if nothing could ever merge in them.

    Only new games are checked, so that stored ones still open.
    """
    if rules.large_spawn == 1 and not rules.merge(2, 2):
        raise InputError(
            f"With a large spawn of 1 every tile is a {rules.tiles[2]}, and in {rules.name} those "
            "never merge. Choose a chance below 1."
        )
    return rules


def check_goal(variant: Variant, tile: int, what: str = "goal") -> None:
    if plain(tile) not in (goals := variant.goals):
        raise InputError(
            f"The {what} must be a tile that {variant.name} can make on {variant.size}, not "
            f"{excerpt(tile)}: one of {', '.join(map(str, goals[:2]))}, … {goals[-1]}."
        )


def _resized(variant: Variant, size: Size) -> Variant:
    tiles = list(VARIANTS[variant.name].tiles)
    while not size.is_small and tiles[-1] < _LARGE_BOARD_TILE:
        tiles.append(tiles[-1] + tiles[-1 - variant.merge_gap])
    resized = replace(variant, size=size, tiles=tuple(tiles))
    return replace(resized, goal=resized.usual_goal)


@dataclass(frozen=True)
class RuleChoice:
    """Rules as a person asks for them.

    What is left out comes from a model, a board or the settings.
    """

    variant: str | Variant | None = None
    size: SizeLike | None = None
    large_spawn: float | None = None
    goal: int | None = None

    @property
    def fixed_size(self) -> Size | None:
        """The size that is asked for, by itself or as a part of whole rules."""
        if self.size is not None:
            return Size.of(self.size)
        return self.variant.size if isinstance(self.variant, Variant) else None

    def allows(self, rules: Variant) -> bool:
        """Whether all that is asked for is true of some rules."""
        try:
            return self.over(rules) == rules
        except InputError:
            return False

    def over(self, base: Variant = USUAL) -> Variant:
        """Some rules, with what is asked for changed."""
        if isinstance(self.variant, Variant):
            base = self.variant
        elif self.variant is not None and str(self.variant) != base.name:
            base = get_variant(self.variant, base.size, base.large_spawn)
        return get_variant(base, self.size, self.large_spawn, self.goal)

    def to_play(self, base: Variant = USUAL) -> Variant:
        """The same as `over`, for a new game.

        It refuses a change that makes the rules unplayable.
        """
        rules = self.over(base)
        is_new = isinstance(self.variant, str) and self.variant != base.name
        return playable(rules) if is_new or self.large_spawn is not None else rules
