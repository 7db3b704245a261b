"""Which cells are locked, and how the others pack into a 64-bit key."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

from tui2048.engine.rules.size import Cells
from tui2048.engine.rules.variant import Variant

KEY_BITS = 64
#: Two special keys. No after-state has either, since each has both a tile and an empty cell.
ILLEGAL, WON = 0, (1 << KEY_BITS) - 1


@dataclass(frozen=True)
class Layout:
    """The locked cells of a problem, and how the others pack into a key.

    The solver's kernels are compiled for each layout.
    """

    variant: Variant
    locked: Cells
    #: The bits for each free cell's code. The first free cell lies lowest in a key.
    bits: int

    @cached_property
    def free(self) -> Cells:
        return tuple(cell for cell in range(self.variant.size.cells) if cell not in self.locked)

    @cached_property
    def turns(self) -> tuple[Cells, ...]:
        """For each symmetry that keeps the locks in place, where it takes the free cells."""
        kept = (
            symmetry for symmetry in self.variant.size.symmetries if self._keeps_locks(symmetry)
        )
        return tuple(
            dict.fromkeys(tuple(symmetry[cell] for cell in self.free) for symmetry in kept)
        )

    def _keeps_locks(self, symmetry: Cells) -> bool:
        return {symmetry[cell] for cell in self.locked} == set(self.locked)

    @property
    def key_bytes(self) -> int:
        return -(-len(self.free) * self.bits // 8)

    def key(self, codes: Sequence[int]) -> int:
        """A board's key: the lowest among those of its symmetries, so that they all share it."""
        return min(
            sum(codes[cell] << place * self.bits for place, cell in enumerate(cells))
            for cells in self.turns
        )

    def layer(self, codes: Sequence[int]) -> int:
        """A board's layer: the sum of its free tiles, counted in small spawns.

        A slide keeps it, and a spawn adds its code.
        """
        tiles = self.variant.tiles
        return sum(tiles[codes[cell]] for cell in self.free) // tiles[1]
