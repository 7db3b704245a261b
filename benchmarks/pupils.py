"""What warnings are worth to a scripted pupil, and whether the plan finds a pupil's weakness.

python benchmarks/pupils.py warned [--games N] [--seed N]
python benchmarks/pupils.py plans [--sets N] [--seed N] [--base script|advice]
"""

import argparse
import random
from collections import Counter
from collections.abc import Callable
from functools import partial
from itertools import pairwise
from math import sqrt

from harness import isolated_home

from tui2048 import Board, Direction, Game, review
from tui2048.engine.rules.variant import USUAL
from tui2048.records.plan import Plan
from tui2048.roster.choice import AgentChoice
from tui2048.teaching.hints.judge import Judge

TARGET = 1024
#: The script keeps its tiles in order along one of these paths: whichever they fit best.
SNAKES = [[cells[at] for at in (0, 1, 2, 3, 7, 6, 5, 4, 8, 9)] for cells in USUAL.size.symmetries]
CORNERS = (0, 3, 12, 15)
#: What it makes of equal neighbours, and of each empty cell. With these it makes 1024 in about 40%.
PAIRS, ROOM = 0.045, 0.4

#: It gives the moves on a board that show some weakness, if there are any.
Weakness = Callable[[Board], list[Direction]]


def order_along(board: Board, snake: list[int]) -> float:
    """The sum of the tiles on a path, each counting for less than the one before."""
    tiles = board.tiles
    return sum(tiles[cell] * 0.6**place for place, cell in enumerate(snake))


def choices(board: Board) -> list[Direction]:
    """The script's moves, its favourite first. It owes nothing to the amateur or to a network."""

    snake = max(SNAKES, key=partial(order_along, board))

    def liking(move: Direction) -> float:
        after = board.slide(move)[0]
        tiles, lines = after.tiles, (line for way in USUAL.size.lines[:2] for line in way)
        pairs = sum(tiles[a] for line in lines for a, b in pairwise(line) if tiles[a] == tiles[b])
        return order_along(after, snake) + PAIRS * pairs + ROOM * tiles.count(0)

    return sorted(board.legal_moves, key=liking, reverse=True)


def warned(options: argparse.Namespace) -> None:
    """The script alone; and then when it is told only "not that one", and plays its next choice."""
    judge = Judge(USUAL, AgentChoice(level=TARGET))
    for is_warned in (False, True):
        made = moves = warnings = 0
        for number in range(options.games):
            game = Game(seed=options.seed + number)
            while game.board.top_tile < TARGET and not game.is_over:
                advice = judge.advise(game.board) if is_warned else None
                for move in choices(game.board):
                    if advice is None or not advice.grade(move).is_serious:
                        break
                    warnings += 1
                game.move(move)
            made, moves = made + (game.board.top_tile >= TARGET), moves + game.move_count
        share = made / options.games
        error = 1.96 * sqrt(share * (1 - share) / options.games)
        rate = f"{100 * warnings / moves:.2f} warnings in 100 moves"
        print(f"{TARGET} in {share:.1%} ± {error:.1%}, on {rate}", flush=True)


def leaving_the_corner(board: Board) -> list[Direction]:
    def has_corner(position: Board) -> bool:
        return any(position.tiles[cell] == position.top_tile for cell in CORNERS)

    leaving = [move for move in board.legal_moves if not has_corner(board.slide(move)[0])]
    return leaving if board.top_tile >= 64 and has_corner(board) else []


def _keeping_the_corner(board: Board) -> list[Direction]:
    leaving = leaving_the_corner(board)
    return [move for move in board.legal_moves if move not in leaving]


def missing_merges(board: Board) -> list[Direction]:
    """The moves that score less than a merge into 32, where one is to be had."""
    points = {move: board.slide(move)[1] for move in board.legal_moves}
    is_missed = max(points.values()) >= 32
    return [move for move in _keeping_the_corner(board) if is_missed and points[move] < 32]


def opening_the_row(board: Board) -> list[Direction]:
    """The moves that leave the heaviest edge with a gap, where another move leaves it full."""
    edges = [line for way in USUAL.size.lines for line in way if line[0] in CORNERS]
    edge = max(edges, key=lambda line: sum(board.tiles[cell] for cell in line))
    moves = _keeping_the_corner(board)
    opening = [move for move in moves if not all(board.slide(move)[0].codes[at] for at in edge)]
    return opening if opening != moves else []


def taking_risks(board: Board) -> list[Direction]:
    """The moves after which the next tile may end the game, where another move is safe."""
    risky = [move for move in board.legal_moves if board.slide(move)[0].risk]
    return risky if risky != board.legal_moves else []


#: By the theme that should name it: each weakness, and how often a pupil gives in to it.
WEAKNESSES: dict[str, tuple[Weakness, float]] = {
    "corner": (leaving_the_corner, 0.03),
    "merge": (missing_merges, 0.5),
    "anchor": (opening_the_row, 0.5),
    "risk": (taking_risks, 1.0),
}


def plans(options: argparse.Namespace) -> None:
    """Sets of five games by pupils who play well but for one weakness."""
    judge = Judge(USUAL, AgentChoice(level=TARGET))

    def play(seed: int, weakness: Weakness, how_often: float) -> Game:
        game, dice = Game(seed=seed), random.Random(seed)
        while not game.is_over and not game.has_won:
            usual = choices(game.board)[0] if options.base == "script" else None
            usual = judge.advise(game.board).move if usual is None else usual
            weak = weakness(game.board) if dice.random() < how_often else []
            game.move(dice.choice(weak) if weak and usual not in weak else Direction(usual or 0))
        return game

    for theme, pupil in WEAKNESSES.items():
        named = Counter[str]()
        for first in range(options.seed, options.seed + 5 * options.sets, 5):
            games = (play(seed, *pupil) for seed in range(first, first + 5))
            plan = Plan.of([review(game, level=TARGET).errors for game in games])
            named["nothing" if plan is None else plan.theme.value] += 1
        print(f"A pupil whose weakness is {theme} is told: {dict(named)}", flush=True)


def main() -> None:
    jobs = {job.__name__: job for job in (warned, plans)}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("job", choices=jobs)
    parser.add_argument("--games", type=int, default=300)
    parser.add_argument("--sets", type=int, default=10)
    parser.add_argument("--base", choices=("script", "advice"), default="advice")
    parser.add_argument("--seed", type=int, default=5000, help="tuning used those below 5000")
    options = parser.parse_args()
    jobs[options.job](options)


if __name__ == "__main__":
    with isolated_home():
        main()
