"""People's games, and scripts that stand in for people."""

import random
from pathlib import Path

from tui2048 import Board, Direction, Game
from tui2048.storage import records


def games_in(folder: Path) -> dict[str, Game]:
    """Every game or replay in a folder, by the name of its file."""
    paths = sorted(path for path in folder.iterdir() if path.suffix != ".md")
    return {path.stem: records.load(path) for path in paths}


def keyed_game(seed: int, order: str = "LDRU", slips: float = 0.0) -> Game:
    """A game by a script that presses the first key in some order that moves, or at times any."""
    game, chance = Game(seed=seed), random.Random(seed)
    while legal := game.board.legal_moves:
        first = min(legal, key=lambda move: order.index(move.name[0]))
        game.move(chance.choice(legal) if chance.random() < slips else first)
    return game


def merging_move(board: Board) -> Direction:
    """A beginner's move: the most points now, leaning to the bottom left, and up only if forced."""
    leaning = {Direction.UP: -(10**6), Direction.RIGHT: -6, Direction.DOWN: 2, Direction.LEFT: 1}
    return max(board.legal_moves, key=lambda move: board.slide(move)[1] + leaning[move])
