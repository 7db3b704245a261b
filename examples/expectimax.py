"""Expectimax in plain Python, over any value of an after-state.

python examples/expectimax.py
"""

from collections.abc import Callable

from tui2048 import Board, Direction, Game

Value = Callable[[Board], float]


def worth(board: Board, move: Direction, depth: int, value: Value) -> float:
    """The move's reward, and then the mean over the spawns of the best move's worth."""
    after, reward = board.slide(move)
    if depth == 1:
        return reward + value(after)
    return reward + sum(
        chance * best(spawned, depth - 1, value) for spawned, chance in after.spawns()
    )


def best(board: Board, depth: int, value: Value) -> float:
    """A game that is over is worth nothing."""
    return max((worth(board, move, depth, value) for move in board.legal_moves), default=0.0)


def room(after: Board) -> float:
    return 100.0 * len(after.empty_cells)


if __name__ == "__main__":
    game = Game(seed=1)
    while not game.is_over:
        game.move(max(game.board.legal_moves, key=lambda move: worth(game.board, move, 2, room)))
    print(game.board, f"Score {game.score:,}", sep="\n")
