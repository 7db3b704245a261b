"""How often the coach finishes the last merges, from the layouts that people use.

python benchmarks/block.py
"""

import math

from tui2048 import Board, evaluate

GAMES = 400
#: Each start is played in all its symmetries, until the tile beside it.
STARTS = {
    "16384 8192 4096 2/2048 1024 512 4/2 2 0 0/0 0 0 0": 32768,
    "16384 8192 4096 2/512 1024 2048 4/2 2 0 0/0 0 0 0": 32768,
    "16384 2048 1024 2/8192 4096 512 4/2 2 0 0/0 0 0 0": 32768,
    "16384 8192 4096 2/1024 512 256 4/2 2 0 0/0 0 0 0": 2048,
    "16384 8192 4096 2048/2 4 512 1024/0 0 2 2/0 0 0 0": 32768,
}

if __name__ == "__main__":
    for line, tile in STARTS.items():
        board = Board.parse(line)
        turned = [
            Board(bytes(board.codes[cell] for cell in symmetry), board.variant)
            for symmetry in board.variant.size.symmetries
        ]
        made = evaluate("coach", GAMES, seed=1, boards=turned, until=tile).made
        margin = 1.96 * math.sqrt(made * (1 - made) / GAMES)
        print(f"{line}: {tile} in {made:.1%} ± {margin:.1%}", flush=True)
