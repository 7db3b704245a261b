"""Checks each level's stated chance against the amateur's play from the same moves.

Every legal move is checked. The boards come from people's games in a folder, and from three players
unlike the amateur: the hand-made evaluation with no search, which keeps to no corner; a fixed order
of keys; and a network that slips now and then, whose games reach the high levels' tiles.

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
from tui2048.agents.amateur.chances import ChanceModel
from tui2048.agents.amateur.levels import LEVELS, target_of
from tui2048.agents.base import Stop
from tui2048.agents.models.bundled import bundled_model


def sampled(games: list[Game], model: ChanceModel, count: int) -> list[tuple[Board, Direction]]:
    """Some boards, each with each of its legal moves."""
    chance = random.Random(1)
    boards = [board for game in games for board in game.boards[:-1] if model.knows(board)]
    return [(board, move) for board in chance.sample(boards, count) for move in board.legal_moves]


def share_made(model: ChanceModel, board: Board, move: Direction, rollouts: int) -> float:
    starts, target = [], target_of(model.level, board.top_tile)
    # With the same seeds, all moves would share their luck, and the errors would not even out.
    start = random.Random(f"{board.line} {move}").getrandbits(32)
    for number in range(start, start + rollouts):
        (first := Game(seed=2 * number, board=board)).move(move)
        starts.append(Game(seed=2 * number + 1, board=first.board))
    return fmean(end.top_tile >= target for end in model.guide.play(starts, Stop(), target))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--levels", type=int, nargs="+", default=LEVELS)
    parser.add_argument("--models", type=Path, nargs="+", help="in place of the bundled ones")
    parser.add_argument("--boards", type=int, default=20, help="from each kind of player")
    parser.add_argument("--rollouts", type=int, default=200)
    parser.add_argument("--keep", type=Path, help="a file for the rollouts, which are slow")
    options = parser.parse_args()
    players = {
        "people": list(games_in(options.folder).values()),
        "expectimax": [Player("expectimax", 1, 0.02).game(seed) for seed in range(20)],
        "keys": [keyed_game(seed, slips=0.02) for seed in range(20)],
        "ntuple": [Player("ntuple", 1, 0.001).game(seed) for seed in range(10)],
    }
    kept = json.loads(options.keep.read_text()) if options.keep and options.keep.exists() else {}
    for path in options.models or [bundled_model(f"amateur-{level}") for level in options.levels]:
        model, line = ChanceModel(path), path.stem
        for name, games in players.items():
            errors = []
            for board, move in sampled(games, model, options.boards):
                if (key := f"{model.level} {board.line} {move} {options.rollouts}") not in kept:
                    kept[key] = share_made(model, board, move, options.rollouts)
                errors.append(100 * (model.assess(board).chances[move] - kept[key]))
            sizes = list(map(abs, errors))
            line += f"; {name}: off by {fmean(sizes):.1f}, at most {max(sizes):.0f}"
            line += f", bias {fmean(errors):+.1f}"
            if options.keep:
                options.keep.write_text(json.dumps(kept))
        print(line, flush=True)


if __name__ == "__main__":
    main()
