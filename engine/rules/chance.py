"""Seeded spawns. A draw depends only on the seed and its number, so undo needs no saved state.

The generator is SplitMix64. `kernels.boards` repeats it bit for bit.
"""

import os

from ..support.checks import whole
from .variant import LARGE_SPAWN_CHANCE

#: Seeds of played and evaluated games lie below this; those of training games at or above it.
SEED_LIMIT = 1 << 63

GAMMA = 0x9E3779B97F4A7C15
MULTIPLIERS = (0xBF58476D1CE4E5B9, 0x94D049BB133111EB)
_MASK = (1 << 64) - 1


def mix(x: int) -> int:
    """Scramble 64 bits, one to one."""
    x = (x ^ x >> 30) * MULTIPLIERS[0] & _MASK
    x = (x ^ x >> 27) * MULTIPLIERS[1] & _MASK
    return x ^ x >> 31


def draw(seed: int, number: int) -> int:
    """The 64 random bits behind a game's spawn, counting spawns from 0."""
    return mix(mix(seed) + (number + 1) * GAMMA & _MASK)


def large_spawn_below(large_spawn: float) -> int:
    """A draw whose low 32 bits lie below this spawns the larger tile."""
    return round(large_spawn * 2**32)


def choose_spawn(
    bits: int, empty_cells: list[int], large_spawn: float = LARGE_SPAWN_CHANCE
) -> tuple[int, int]:
    """The cell and the code that a draw picks."""
    cell = empty_cells[(bits >> 32) * len(empty_cells) >> 32]
    return cell, 2 if bits & 0xFFFFFFFF < large_spawn_below(large_spawn) else 1


def series_start(seed: int) -> int:
    """The seed of the first game in a series; game n has this plus n.

    Scrambling keeps the series of seeds 1 and 2 from sharing their games.
    """
    return draw(whole("The seed", seed) % SEED_LIMIT, 0) >> 2


def training_start(seed: int, played: int) -> int:
    """The seed of the next training game, for a model that has `played` games.

    It is negative: as 64 bits, it lies above SEED_LIMIT, where no evaluation can reach it.
    """
    return (series_start(seed) + played) % SEED_LIMIT - SEED_LIMIT


def fresh_seed() -> int:
    """A seed for when none was asked for, short enough to pass on to a friend."""
    return int.from_bytes(os.urandom(4))
