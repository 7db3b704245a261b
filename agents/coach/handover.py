"""Which of the coach's two networks has a board of the usual game.

The late one steers into the block. It learns almost only from late boards of that style, so it
misjudges the games that most people play, and can't finish a snake.
"""

from tui2048.engine.board import Board

#: From 4096 on, the large tiles need arranging.
HANDOVER_CODE = 12
#: Tiles from 1024 up along a whole edge are a snake, which will not become a block.
SNAKE_CODE = 10
#: A bit for each cell.
EDGES = (0x000F, 0xF000, 0x1111, 0x8888)


def is_late(board: Board) -> bool:
    large = sum(1 << cell for cell, code in enumerate(board.codes) if code >= SNAKE_CODE)
    return max(board.codes) >= HANDOVER_CODE and all(large & edge != edge for edge in EDGES)
