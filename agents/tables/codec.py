"""Compressing sorted keys, with or without their values, as one checksummed zstd frame.

Each key is stored as its distance from the last, and all goes a byte plane at a time: like bytes
compress better together.
"""

from typing import Any

import numpy as np
import zstandard
from numpy.typing import NDArray

from tui2048.engine.support.errors import InputError


def planes(rows: NDArray[Any]) -> NDArray[np.uint8]:
    """For each row of numbers, its byte planes one after another."""
    count, length = rows.shape
    in_bytes = np.ascontiguousarray(rows).view(np.uint8).reshape(count, length, rows.itemsize)
    return in_bytes.transpose(0, 2, 1).reshape(count, length * rows.itemsize)


def encode(keys: NDArray[Any], values: NDArray[Any] | None, block: int, level: int) -> list[bytes]:
    """A zstd frame for each `block` keys and their values."""
    compress = zstandard.ZstdCompressor(level, write_checksum=True).compress
    steps = keys.copy()
    steps[1:] -= keys[:-1]
    steps[::block] = keys[::block]
    columns, whole = [steps] if values is None else [steps, values], len(keys) // block * block
    frames = []
    for part, length in ((slice(whole), block), (slice(whole, None), len(keys) - whole)):
        if len(keys[part]):
            rows = np.hstack([planes(column[part].reshape(-1, length)) for column in columns])
            frames += [compress(row) for row in rows]
    return frames


def decode(frame: bytes, count: int, value_type: Any = None) -> tuple[NDArray[Any], NDArray[Any]]:
    """The keys, unsigned, and the values if there are any."""
    value_bytes = 0 if value_type is None else np.dtype(value_type).itemsize
    try:
        if zstandard.frame_content_size(frame) != count * (8 + value_bytes):
            raise InputError("a block has the wrong size.")
        raw = np.frombuffer(zstandard.ZstdDecompressor().decompress(frame), np.uint8)
    except zstandard.ZstdError:
        raise InputError("a block fails its checksum.") from None
    by_plane = list(raw.reshape(-1, count))
    keys = np.stack(by_plane[:8], axis=1).view(np.uint64).ravel().cumsum()
    if value_type is None:
        return keys, np.zeros(0)
    return keys, np.stack(by_plane[8:], axis=1).view(value_type).ravel()
