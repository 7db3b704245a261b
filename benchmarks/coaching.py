"""What the coach makes of people's games, and what its advice is worth to a pupil.

python benchmarks/coaching.py reviews FOLDER [--level N]
python benchmarks/coaching.py forced FOLDER [--level N]
python benchmarks/coaching.py reasons FOLDER [--count N] [--seed N]
python benchmarks/coaching.py advice [--games N]
python benchmarks/coaching.py pupils [--games N]
"""

import argparse
import random
from collections.abc import Callable
from functools import cache
from math import sqrt
from pathlib import Path
from statistics import fmean, median

from harness import isolated_home
from people import games_in, merging_move

from tui2048 import Board, Direction, Game, load_agent, review
from tui2048.agents.amateur.agent import HabitGuide
from tui2048.agents.amateur.levels import PEOPLE, target_of
from tui2048.agents.amateur.styles import STYLES
from tui2048.engine.kernels.batch import as_array
from tui2048.engine.rules.chance import series_start
from tui2048.engine.rules.variant import USUAL
from tui2048.roster.choice import AgentChoice
from tui2048.teaching.hints.judge import Judge
from tui2048.teaching.reasons.facts import slides

Chooser = Callable[[Board], Direction]


def leaves_row(board: Board, move: Direction) -> bool:
    """Whether a move pulls tiles off the anchor row."""
    (sight,) = _guide().see(as_array([board]))
    return bool(move == STYLES[sight["style"]].from_row)


@cache
def _guide() -> HabitGuide:
    return HabitGuide(PEOPLE)


def reviews(options: argparse.Namespace) -> None:
    """Whether the advice has the top figure, how much is flagged, and how much is explained."""
    games = games_in(options.folder)
    done = {name: review(game, level=options.level) for name, game in games.items()}
    verdicts = [verdict for told in done.values() for verdict in told.verdicts]
    beaten = sum(max(v.advice.figures.values()) > v.advice.figure + 0.02 for v in verdicts)
    errors = [verdict for verdict in verdicts if not verdict.grade.is_sound]
    lost = [told for told in done.values() if told.game and told.game.is_over]
    flagged = [sum(not grade.is_sound for grade in told.grades) for told in lost]
    episodes = [len(told.episodes) for told in lost]
    is_open = fmean(0.05 < verdict.figure < 0.95 for verdict in verdicts)
    off_row = fmean(leaves_row(verdict.board, verdict.advised) for verdict in verdicts)
    explained = fmean(bool(error.reason and error.reason.cells) for error in errors)
    print(f"{len(verdicts):,} moves; the chance is between 5% and 95% on {is_open:.1%}")
    print(f"Another move shows over 2 points more than the advice on {beaten}")
    print(f"The advice leaves the anchor row on {off_row:.2%}")
    print(f"{len(errors)} errors, {explained:.1%} with a reason and its cells")
    print(f"{len(lost)} lost games: a median of {median(flagged)} errors, at most {max(flagged)}")
    print(f"They have from {min(episodes)} to {max(episodes)} episodes")
    print("Accuracies:", *(f"{name} {told.accuracy:.0f}" for name, told in done.items()))


def can_force(after: Board, tile: int, moves: int) -> bool:
    """By brute force: whether a tile is on a board, or so many more moves are sure to make it."""
    if after.top_tile >= tile or not moves:
        return after.top_tile >= tile
    return all(
        any(can_force(reply, tile, moves - 1) for reply in slides(board))
        for board, _ in after.spawns()
    )


def forced(options: argparse.Namespace) -> None:
    """The advice against a brute-force search, on every board that is near enough to its target."""
    judge, wins, missed, false = Judge(USUAL, AgentChoice(level=options.level)), 0, 0, 0
    for board in (board for game in games_in(options.folder).values() for board in game.boards):
        target, advice = target_of(options.level, board.top_tile), judge.advise(board)
        is_near = sum(board.tiles) + 4 * 3 >= target  # Three new tiles may help.
        moves = [
            m for m in board.legal_moves if is_near and can_force(board.slide(m)[0], target, 3)
        ]
        wins += bool(moves)
        missed += bool(moves) and advice.move not in moves
        false += set(advice.forcing) != set(moves)
    print(f"{wins} forced wins; the advice passes over {missed}; the searches differ on {false}")


def reasons(options: argparse.Namespace) -> None:
    """Some errors at random, to read: the board, and those after the move and after the advice."""
    games = games_in(options.folder).values()
    verdicts = (v for game in games for v in review(game, level=options.level).verdicts)
    told = [verdict for verdict in verdicts if not verdict.grade.is_sound]
    for number, verdict in enumerate(random.Random(options.seed).sample(told, options.count), 1):
        board, moves = verdict.board, (verdict.played, verdict.advised)
        chances = ", ".join(f"{move.label} {verdict.advice.figures[move]:.0%}" for move in moves)
        print(f"{number}. {chances}. {verdict.reason and verdict.reason.text}")
        grids = (str(shown).splitlines() for shown in (board, *(board.slide(m)[0] for m in moves)))
        print(*map("  |".join, zip(*grids, strict=True)), sep="\n")


def advisers(level: int) -> dict[str, Chooser]:
    """The advice, and the coach's own move."""
    judge, coach = Judge(USUAL, AgentChoice(level=level)), load_agent("coach", threads=1)
    return {
        "the advice": lambda board: Direction(judge.advise(board).move or 0),
        "the coach's move": lambda board: Direction(coach.analyse(board).best or 0),
    }


def share_made(choose: Callable[[Game], Direction], tile: int, games: int) -> str:
    made = 0
    for number in range(games):
        game = Game(seed=series_start(33) + number)
        while game.board.top_tile < tile and not game.is_over:
            game.move(choose(game))
        made += game.board.top_tile >= tile
    share = made / games
    return f"{tile} in {share:.1%} ± {1.96 * sqrt(share * (1 - share) / games):.1%} of {games:,}"


def advice(options: argparse.Namespace) -> None:
    """Play the advice on every move."""
    advised, off_row = advisers(options.level)["the advice"], []

    def choose(game: Game) -> Direction:
        off_row.append(leaves_row(game.board, move := advised(game.board)))
        return move

    print("Playing the advice makes", share_made(choose, 2048, options.games))
    print(f"It leaves the anchor row on {fmean(off_row):.2%} of {len(off_row):,} moves")


def pupils(options: argparse.Namespace) -> None:
    """A script that takes a hint on every fifth move."""
    helpers: dict[str, Chooser] = {"no help": merging_move, **advisers(options.level)}
    for name, helper in helpers.items():

        def choose(game: Game, helper: Chooser = helper) -> Direction:
            return (helper if game.move_count % 5 == 4 else merging_move)(game.board)

        print(f"With {name}: {share_made(choose, 512, options.games)}", flush=True)


def main() -> None:
    jobs = {job.__name__: job for job in (reviews, forced, reasons, advice, pupils)}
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
    with isolated_home():
        main()
