"""Weight files of TDL2048+.

Little-endian: a zero byte and a u32 count of tables. A table is the byte 4, a name of 8 bytes, and
blocks until a u16 zero. A block is the u16 width of an entry, a u64 count and the entries; the
first holds the weights. A name is a pattern's cells as the hex digits of a u32, their u16 number
and a u16 zero. A pattern's first cell is the lowest four bits of its index.
"""

import struct
from collections.abc import Iterator
from pathlib import Path
from typing import BinaryIO

import numpy as np

from tui2048.engine.errors import InputError

from ..machine import memory
from ..models.file import ArraySource, NotFiniteError, write_model
from ..models.info import ModelInfo
from .network import MAX_PATTERNS
from .reading import places_by_codes
from .recipe import NTupleRecipe

SUFFIX = ".w"
_TYPES = {2: "<f2", 4: "<f4", 8: "<f8"}


def convert(source: Path, path: Path) -> None:
    """Write a model with the same values."""
    try:
        with source.open("rb") as file:
            tables = list(_tables(file, source.stat().st_size))
        recipe = NTupleRecipe(network=" ".join(cells for cells, _, _ in tables))
        network = recipe.build_network()
        memory.require(8 * network.size, "This network")
        weights = memory.zeros(network.size, np.float32)
        for pattern, start, (_, kind, at) in zip(
            network.patterns, network.offsets, tables, strict=False
        ):
            places = places_by_codes(network, pattern).T
            weights[start:][places] = np.fromfile(source, kind, places.size, offset=at).reshape(
                places.shape
            )
        write_model(path, ModelInfo(recipe), {"weights": ArraySource.of(weights)})
    except (InputError, NotFiniteError) as error:
        cause = error if isinstance(error, InputError) else "some weights are not finite."
        raise InputError(f"Can't read {source} as TDL2048+ weights: {cause}") from None


def _tables(file: BinaryIO, size: int) -> Iterator[tuple[str, str, int]]:
    """Each pattern, the type of its weights, and where they start."""

    def read(shape: str) -> tuple[int, ...]:
        if len(data := file.read(struct.calcsize(shape))) < struct.calcsize(shape):
            raise InputError("it is cut short.")
        return struct.unpack(shape, data)

    mark, count = read("<BI")
    if mark or not 1 <= count <= MAX_PATTERNS:
        raise InputError(f"it does not begin with a list of 1 to {MAX_PATTERNS} tables.")
    for number in range(1, count + 1):
        version, name, digits, text, width, entries = read("<BIHHHQ")
        cells = f"{name:0{min(digits, 8) or entries.bit_length() // 4}x}"
        if version != 4 or text or width not in _TYPES or entries != 16 ** len(cells):
            raise InputError(f"table {number} is no plain pattern of cells, or has several stages.")
        yield cells, _TYPES[width], file.tell()
        while width:
            file.seek(min(size, file.tell() + width * entries))
            (width,) = read("<H")
            (entries,) = read("<Q") if width else (0,)
