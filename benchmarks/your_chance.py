"""Checks each level's stated chance against the amateur's play from the same moves.

The moves come from people's games in a folder, and from two scripted players unlike the amateur:
the hand-made evaluation with no search, which keeps to no corner, and a fixed order of keys.

python benchmarks/your_chance.py FOLDER [--levels N ...] [--models FILE ...] [--keep FILE]
"""

import argparse
import json
import random
from pathlib import Path
from statistics import fmean

from people import games_in, keyed_game
from players import Player

from tui2048 import Board, Direction, Game
from tui2048.agents.amateur.agent import bundled_model
from tui2048.agents.amateur.chances import ChanceModel
from tui2048.agents.amateur.levels import LEVELS, target_of
from tui2048.agents.base import Stop


def sampled(games: list[Game], model: ChanceModel, count: int) -> list[tuple[Board, Direction]]:
    """Some boards, each with any of its legal moves."""
    chance = random.Random(1)
    boards = [board for game in games for board in game.boards[:-1] if model.knows(board)]
    return [(board, chance.choice(board.legal_moves)) for board in chance.sample(boards, count)]


def share_made(model: ChanceModel, board: Board, move: Direction, rollouts: int) -> float:
    starts, target = [], target_of(model.level, board.top_tile)
    for number in range(rollouts):
        (first := Game(seed=2 * number, board=board)).move(move)
        starts.append(Game(seed=2 * number + 1, board=first.board))
    return fmean(end.top_tile >= target for end in model.guide.play(starts, Stop(), target))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--levels", type=int, nargs="+", default=LEVELS)
    parser.add_argument("--models", type=Path, nargs="+", help="in place of the bundled ones")
    parser.add_argument("--boards", type=int, default=60, help="from each kind of player")
    parser.add_argument("--rollouts", type=int, default=600)
    parser.add_argument("--keep", type=Path, help="a file for the rollouts, which are slow")
    options = parser.parse_args()
    players = {
        "people": list(games_in(options.folder).values()),
        "expectimax": [Player("expectimax", 1, 0.02).game(seed) for seed in range(20)],
        "keys": [keyed_game(seed, slips=0.02) for seed in range(20)],
    }
    kept = json.loads(options.keep.read_text()) if options.keep and options.keep.exists() else {}
    for path in options.models or [bundled_model(f"amateur-{level}") for level in options.levels]:
        model, line = ChanceModel(path), path.stem
        for name, games in players.items():
            errors = []
            for board, move in sampled(games, model, options.boards):
                if (key := f"{model.level} {board.line} {move} {options.rollouts}") not in kept:
                    kept[key] = share_made(model, board, move, options.rollouts)
                errors.append(100 * (model.assess(board)[1][move] - kept[key]))
            sizes = list(map(abs, errors))
            line += f"; {name}: off by {fmean(sizes):.1f}, at most {max(sizes):.0f}"
            line += f", bias {fmean(errors):+.1f}"
        print(line, flush=True)
        if options.keep:
            options.keep.write_text(json.dumps(kept))


if __name__ == "__main__":
    main()
