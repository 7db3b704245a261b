"""A little of each part of tui2048, with seeds, so that every machine should print the same."""

import os
import tempfile
from pathlib import Path

import tui2048
from tui2048 import Board, Game

UNTIDY = "2 16 4 0 / 8 128 64 2 / 4 256 32 8 / 0 2 8 4"


def main(folder: Path) -> None:
    model = tui2048.train("td-after", network="0123 4567 01245", games=200, seed=1, threads=1)
    print("Trained:", tui2048.evaluate(model, 20, seed=1).mean)

    hint = tui2048.load_agent("coach", depth=2).analyse(Board.parse(UNTIDY))
    print("Hint:", [(move.label, round(result.value, 1)) for move, result in hint.ranked])
    print("Solved:", round(tui2048.solve(size="2x3").value, 3))

    game = Game(size="2x3", seed=1)
    while not game.is_over:
        game.move(game.board.legal_moves[0])
    game.export(folder / "game.vrs")
    print("Replayed:", Game.load(folder / "game.vrs").score)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as home:
        os.environ["TUI2048_HOME"] = home
        main(Path(home))
