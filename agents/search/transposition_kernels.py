"""The transposition table, which threads share without a lock.

An entry is two words: the value, and the key xor the value. One torn by two writers then fails
the check, like any entry of another key.
"""

from numba import types

from tui2048.engine.kernels.boards import mixed
from tui2048.engine.kernels.simd import F32, U32, U64, Memory, Value, intrinsic
from tui2048.engine.rules.chance import GAMMA

ENTRY_BITS = 19
WORDS = 2 << ENTRY_BITS


@intrinsic(types.uint64)
def memo_key(board: Value, depth: Value) -> Value:
    words, key = board.view(U64, board.slots // 8), depth * GAMMA
    for at in range(words.slots):
        key = mixed(key + words[at])
    return key


def _entry(key: Value) -> Value:
    return (key >> 64 - ENTRY_BITS) * 2


@intrinsic()
def prefetch_transpositions(transpositions: Memory, key: Value) -> None:
    transpositions.prefetch(_entry(key))


@intrinsic(types.float32)
def recall(transpositions: Memory, key: Value) -> Value:
    """The value stored under a key, or -1."""
    bits, check = transpositions.shared(_entry(key)), transpositions.shared(_entry(key) + 1)
    return (bits ^ check).equals(key).select(bits.to(U32).view(F32), -1.0)


@intrinsic()
def remember(transpositions: Memory, key: Value, value: Value) -> None:
    bits = value.view(U32).to(U64)
    transpositions[_entry(key)] = bits
    transpositions[_entry(key) + 1] = bits ^ key
