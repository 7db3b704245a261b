"""The stages of the usual game. A *stage* is the making of one 512."""

from tui2048.engine.board import Board
from tui2048.engine.rules.variant import USUAL

#: The tile that ends a stage, and the most stages that a board has room for.
STAGE, STAGES = 512, 256
#: From this tile on, the last stage before the next one has six large tiles or more.
_LAST_STAGE_TILE = 16384


def is_last_stage(board: Board) -> bool:
    """Whether one more 512 makes 32768 or a larger tile. Only an exact table can value that."""
    is_usual = board.top_tile >= _LAST_STAGE_TILE and board.variant.board_key == USUAL.board_key
    return is_usual and (board.times_made(STAGE) + 1) * STAGE == 2 * board.top_tile
