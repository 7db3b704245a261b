"""What the coach makes of people's games, and what its advice is worth to a pupil.

python benchmarks/coaching.py reviews FOLDER [--level N]
python benchmarks/coaching.py reasons FOLDER [--count N] [--seed N]
python benchmarks/coaching.py advice [--games N]
python benchmarks/coaching.py pupils [--games N]
"""

import argparse
import random
from collections.abc import Callable
from math import sqrt
from pathlib import Path
from statistics import fmean, median

from people import games_in, merging_move

from tui2048 import Board, Direction, Game, load_agent, review
from tui2048.agents.amateur.agent import HabitGuide
from tui2048.agents.amateur.levels import PEOPLE, target_of
from tui2048.agents.amateur.styles import STYLES
from tui2048.engine.chance import series_start
from tui2048.engine.kernels.batch import as_array
from tui2048.teaching.outlook import advice_for

Chooser = Callable[[Board], Direction]


def reviews(options: argparse.Namespace) -> None:
    """How much is flagged and explained, and how often the advice leaves the anchor row."""
    done = {
        name: review(game, level=options.level) for name, game in games_in(options.folder).items()
    }
    verdicts = [each for own in done.values() for each in own.verdicts if each.outlook]
    errors = [each for each in verdicts if not each.grade.is_sound]
    lost = [own for own in done.values() if own.game and own.game.is_over]
    flagged = [sum(not grade.is_sound for grade in own.grades) for own in lost]
    episodes = [len(own.episodes) for own in lost]
    is_open = fmean(0.05 < each.stake(each.played) < 0.95 for each in verdicts)
    off_row = fmean(
        each.advised == each.outlook.style.from_row for each in verdicts if each.outlook
    )
    explained = fmean(bool(each.reason and each.reason.cells) for each in errors)
    print(f"{len(verdicts):,} moves; the chance is between 5% and 95% on {is_open:.1%}")
    print(f"The advice leaves the anchor row on {off_row:.2%}")
    print(f"{len(errors)} errors, {explained:.1%} with a reason and its cells")
    print(f"{len(lost)} lost games: a median of {median(flagged)} errors, at most {max(flagged)}")
    print(f"They have from {min(episodes)} to {max(episodes)} episodes")
    print("Accuracies:", *(f"{name} {own.accuracy:.0f}" for name, own in done.items()))


def reasons(options: argparse.Namespace) -> None:
    """Some errors at random, to read: the board, and those after the move and after the advice."""
    games = games_in(options.folder).values()
    told = [v for game in games for v in review(game, level=options.level).verdicts if v.reason]
    for number, verdict in enumerate(random.Random(options.seed).sample(told, options.count), 1):
        board, moves = verdict.analysis.board, (verdict.played, verdict.advised)
        chances = ", ".join(f"{move.label} {verdict.stake(move):.0%}" for move in moves)
        print(f"{number}. {chances}. {verdict.reason and verdict.reason.text}")
        grids = (str(each).splitlines() for each in (board, *(board.slide(m)[0] for m in moves)))
        print(*map("  |".join, zip(*grids, strict=True)), sep="\n")


def advisers(level: int) -> dict[str, Chooser]:
    """The advice and the coach's own move, without the chances that a hint also works out."""
    coach, guide = load_agent("coach", threads=1), HabitGuide(PEOPLE)

    def advice(board: Board) -> Direction:
        (sight,), target = guide.see(as_array([board])), target_of(level, board.top_tile)
        style, features = STYLES[sight["style"]], sight["features"].tolist()
        return advice_for(coach.analyse(board), style, features, target)

    return {"advice": advice, "the coach's move": lambda b: Direction(coach.analyse(b).best or 0)}


def share_made(choose: Callable[[Game], Direction], tile: int, games: int) -> str:
    made = 0
    for number in range(games):
        game = Game(seed=series_start(24) + number)
        while game.board.top_tile < tile and not game.is_over:
            game.move(choose(game))
        made += game.board.top_tile >= tile
    share = made / games
    return f"{tile} in {share:.1%} ± {1.96 * sqrt(share * (1 - share) / games):.1%} of {games:,}"


def advice(options: argparse.Namespace) -> None:
    """Play the advice on every move."""
    choose = advisers(options.level)["advice"]
    print(
        "Playing the advice makes", share_made(lambda game: choose(game.board), 2048, options.games)
    )


def pupils(options: argparse.Namespace) -> None:
    """A script that takes a hint on every fifth move."""
    helpers: dict[str, Chooser] = {"no help": merging_move, **advisers(options.level)}
    for name, helper in helpers.items():

        def choose(game: Game, helper: Chooser = helper) -> Direction:
            return (helper if game.move_count % 5 == 4 else merging_move)(game.board)

        print(f"With {name}: {share_made(choose, 512, options.games)}", flush=True)


def main() -> None:
    jobs = {job.__name__: job for job in (reviews, reasons, advice, pupils)}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("job", choices=jobs)
    parser.add_argument("folder", type=Path, nargs="?")
    parser.add_argument("--level", type=int, default=1024)
    parser.add_argument("--games", type=int, default=1000)
    parser.add_argument("--count", type=int, default=60)
    parser.add_argument("--seed", type=int, default=1)
    options = parser.parse_args()
    jobs[options.job](options)


if __name__ == "__main__":
    main()
