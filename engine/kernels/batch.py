"""Many boards at once, as numpy arrays of tile codes."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ..board import Board
from ..playthrough import OPENING_SPAWNS
from ..rules.variant import USUAL, Variant
from ..support.errors import InputError
from .boards import draw, load_board, slide_all, spawn, store_board, width
from .compiler import Array, kernel


class Slides(NamedTuple):
    """For each board and each direction: the board after the slide, its reward, and if it moved."""

    after: Array
    rewards: Array
    legal: Array


def as_array(boards: Sequence[Board]) -> Array:
    """A row of codes for each board, padded as the kernels take it."""
    row = width(boards[0].variant)
    return np.array([list(board.codes.ljust(row, b"\0")) for board in boards], np.uint8)


def checked_array(boards: Board | Sequence[Board] | Array, variant: Variant) -> Array:
    """`as_array`, of boards or of tile codes that a person gives."""
    size, given = variant.size, [boards] if isinstance(boards, Board) else boards
    codes = given if isinstance(given, np.ndarray) and given.ndim else _codes_of(given, variant)
    if codes.size and codes.shape[-1] != size.cells and codes.shape[-2:] != size:
        raise InputError(f"An array of shape {codes.shape} holds no boards of {size}.")
    if codes.size and (
        codes.dtype.kind not in "iu" or not 0 <= codes.min() <= codes.max() <= variant.top_code
    ):
        raise InputError(f"Tile codes are whole numbers from 0 to {variant.top_code}.")
    padded = np.zeros((codes.size // size.cells, width(variant)), np.uint8)
    padded[:, : size.cells] = codes.reshape(-1, size.cells)
    return padded


def _codes_of(boards: Sequence[Board] | Array, variant: Variant) -> Array:
    try:
        listed = list(boards)
        codes = np.asarray([list(e.codes) if isinstance(e, Board) else e for e in listed])
    except (TypeError, ValueError):
        raise InputError("Give boards of one size, or an array of their tile codes.") from None
    for board in (item for item in listed if isinstance(item, Board)):
        if board.variant.board_key != variant.board_key:
            raise InputError(f"The board is of {board.variant}, not {variant}.")
    return codes


def slide_many(variant: Variant, boards: Array) -> Slides:
    count = len(boards)
    slides = Slides(
        np.empty((count, 4, width(variant)), np.uint8),
        np.empty((count, 4), np.float32),
        np.empty((count, 4), np.bool_),
    )
    _slide(variant, np.ascontiguousarray(boards), *slides)
    return slides


def spawn_many(boards: Array, seeds: Array, numbers: Array, variant: Variant = USUAL) -> Array:
    """Each board with the spawn that its seed gives for its number."""
    spawned = boards.copy()
    _spawn(variant, spawned, seeds, numbers)
    return spawned


@kernel
def _slide(variant: Variant, boards: Array, after: Array, rewards: Array, legal: Array) -> None:
    for row in range(len(boards)):
        bits = slide_all(variant, load_board(boards, row, variant), after, rewards, 4 * row)
        for move in range(4):
            legal[row, move] = bits >> move & 1


@kernel
def _spawn(variant: Variant, boards: Array, seeds: Array, numbers: Array) -> None:
    for row in range(len(boards)):
        bits = draw(seeds[row], numbers[row])
        store_board(boards, row, spawn(load_board(boards, row, variant), bits, variant))


class Batch:
    """Games side by side, one in each lane. Each follows the `Game` of its seed."""

    def __init__(self, variant: Variant, lanes: int) -> None:
        """Every lane is empty, and so counts as over, until it is started."""
        self.variant = variant
        self.boards = np.zeros((lanes, width(variant)), np.uint8)
        self.seeds, self.scores, self.moves = np.zeros((3, lanes), np.int64)
        self.slides = slide_many(variant, self.boards)
        self._tiles = np.array(variant.tiles)

    @property
    def over(self) -> Array:
        over: Array = self.slides.legal.view(np.uint32)[:, 0] == 0
        return over

    @property
    def top_tiles(self) -> Array:
        top_tiles: Array = self._tiles[self.boards.max(axis=1)]
        return top_tiles

    def start(self, lanes: Array, seeds: Array, boards: Array | None = None) -> None:
        """Begin games in some lanes, from their opening spawns or from given boards."""
        self.seeds[lanes], self.scores[lanes], self.moves[lanes] = seeds, 0, 0
        if boards is None:
            boards = np.zeros_like(self.boards[lanes])
            for number in range(OPENING_SPAWNS):
                boards = spawn_many(
                    boards, self.seeds[lanes], np.full(len(lanes), number, np.int64), self.variant
                )
        self.boards[lanes] = boards
        self.slides = slide_many(self.variant, self.boards)

    def step(self, moves: Array) -> Array:
        """Play a move in every lane, and give the rewards. An illegal one changes nothing."""
        chosen = 4 * np.arange(len(moves)) + moves
        legal, rewards = self.slides.legal.ravel()[chosen], self.slides.rewards.ravel()[chosen]
        after = self.slides.after.reshape(-1, width(self.variant)).take(chosen, axis=0)
        spawned = spawn_many(after, self.seeds, self.moves + OPENING_SPAWNS, self.variant)
        spawned[~legal] = after[~legal]
        self.boards = spawned
        self.scores += rewards.astype(np.int64)
        self.moves += legal
        self.slides = slide_many(self.variant, self.boards)
        gained: Array = rewards
        return gained
