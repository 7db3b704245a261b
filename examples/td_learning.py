"""After-state TD(0) on an n-tuple network, in plain Python.

python examples/td_learning.py
"""

from collections import defaultdict

from tui2048 import Board, Direction, Game

PATTERNS = [(0, 1, 2, 3), (4, 5, 6, 7), (0, 1, 2, 4, 5)]
RATE = 0.1

#: A pattern, and the tile codes that it sees.
Feature = tuple[int, tuple[int, ...]]
Weights = dict[Feature, float]


def features(board: Board) -> list[Feature]:
    """One for each pattern in each of the board's symmetries."""
    return [
        (number, tuple(board.codes[turned[cell]] for cell in pattern))
        for number, pattern in enumerate(PATTERNS)
        for turned in board.variant.size.symmetries
    ]


def value(weights: Weights, after: Board) -> float:
    """V: the points still to come, after a slide and before its spawn."""
    return sum(weights[feature] for feature in features(after))


def worth(weights: Weights, board: Board, move: Direction) -> float:
    after, reward = board.slide(move)
    return reward + value(weights, after)


def learn(weights: Weights, after: Board, target: float) -> None:
    """V(after) moves towards the target. The rate is divided among the look-ups."""
    error, seen = target - value(weights, after), features(after)
    for feature in seen:
        weights[feature] += RATE / len(seen) * error


def train(weights: Weights, game: Game) -> int:
    """Play greedily, and then learn the game from its end. Gives the score."""
    played = []
    while not game.is_over:
        move = max(game.board.legal_moves, key=lambda move: worth(weights, game.board, move))
        played.append(game.board.slide(move))
        game.move(move)
    target = 0.0  # Nothing follows the last after-state.
    for after, reward in reversed(played):
        learn(weights, after, target)
        target = reward + value(weights, after)
    return game.score


if __name__ == "__main__":
    learned: Weights = defaultdict(float)
    for first in range(0, 1000, 100):
        scores = [train(learned, Game(seed=seed)) for seed in range(first, first + 100)]
        print(f"{first + 100} games: mean {sum(scores) / len(scores):,.0f}")
