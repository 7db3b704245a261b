"""Compressing one chunk of an array.

Most weights are never touched, so a chunk is a bit for each entry, set where it is not zero,
followed by the other entries a byte plane at a time: like bytes compress better together.
"""

import numpy as np
import zstandard
from numpy.typing import DTypeLike, NDArray

from tui2048.engine.support.errors import InputError

Chunk = NDArray[np.generic]


def encode(values: Chunk, level: int) -> bytes:
    present = values != 0
    kept = values[present]
    if kept.dtype == np.int16:
        # Zigzag: small numbers of either sign get a high byte of 0.
        signed = kept.view(np.int16)
        kept = (signed << 1) ^ (signed >> 15)
    planes = kept.view(np.uint8).reshape(-1, values.itemsize).T
    parts = [np.packbits(present).tobytes(), *(plane.tobytes() for plane in planes)]
    compressor = zstandard.ZstdCompressor(level, write_checksum=True)
    stream = compressor.compressobj(sum(map(len, parts)))
    # Each part gets a zstd block of its own, and so its own entropy code.
    blocks = [
        stream.compress(part) + stream.flush(zstandard.COMPRESSOBJ_FLUSH_BLOCK) for part in parts
    ]
    return b"".join([*blocks, stream.flush()])


def decode(data: bytes, count: int, dtype: DTypeLike) -> tuple[NDArray[np.intp], Chunk]:
    """The places of the entries that are not zero, and their values."""
    width, bitmap_size = np.dtype(dtype).itemsize, -(-count // 8)
    try:
        if not bitmap_size <= zstandard.frame_content_size(data) <= bitmap_size + count * width:
            raise InputError("an array has the wrong size.")
        raw = np.frombuffer(zstandard.ZstdDecompressor().decompress(data), np.uint8)
    except zstandard.ZstdError:
        raise InputError("an array is damaged.") from None
    places = np.flatnonzero(np.unpackbits(raw[:bitmap_size], count=count).view(np.bool_))
    if len(raw) != bitmap_size + len(places) * width:
        raise InputError("an array has the wrong size.")
    planes = raw[bitmap_size:].reshape(width, len(places))
    values = np.stack(list(planes), axis=1).view(dtype).ravel()
    if values.dtype == np.int16:
        zigzag = values.view(np.uint16)
        values = ((zigzag >> 1) ^ -(zigzag & 1)).view(np.int16)
    return places, values
