"""The coach's stated chance against its own play, on boards of every kind.

Each board and its games are added to LOG, so a run that is stopped goes on from there.

python benchmarks/chances.py LOG [--kinds early untidy block snake] [--boards N] [--games N]
"""

import argparse
import json
import random
from collections.abc import Iterator
from itertools import count, cycle
from math import pi, sqrt
from pathlib import Path
from statistics import fmean

from players import Player

from tui2048 import Agent, Board, Game, load_agent
from tui2048.agents.base import Merge, Stop
from tui2048.engine.rules.variant import USUAL

BLOCKS = (
    "16384 8192 4096 0/2048 1024 512 0/256 0 0 0/0 0 0 0",
    "16384 8192 4096 0/2048 1024 512 0/256 128 0 0/0 0 0 0",
    "8192 4096 2048 0/1024 512 256 0/0 0 0 0/0 0 0 0",
)
SNAKES = (
    "16384 8192 4096 2048/0 256 512 1024/0 0 0 0/0 0 0 0",
    "16384 8192 4096 2048/128 256 512 1024/0 0 0 0/0 0 0 0",
    "8192 4096 2048 1024/0 0 256 512/0 0 0 0/0 0 0 0",
)
#: How often each code fills a free cell, from 0 up.
SMALL = (25, 25, 18, 12, 9, 7)
#: An untidy board's tiles add up to within this of its target, so that its games are short.
NEAR = 700
#: An early game counts as made once a new 128 leaves it worth this. Such games are not lost.
ESCAPED = 1900
#: At most this share of the boards of a kind may be stated as over 90%.
EASY = 0.3


def endings(chance: random.Random, players: list[Player], last: int) -> Iterator[Board]:
    """Boards from the last moves of lost games."""
    for player in cycle(players):
        yield chance.choice(player.game(chance.getrandbits(32)).boards[-last:-1])


def fillings(chance: random.Random, layouts: tuple[str, ...]) -> Iterator[Board]:
    """Layouts of large tiles, with random small ones."""
    for layout in cycle(map(Board.parse, layouts)):
        codes = (code or chance.choices(range(len(SMALL)), SMALL)[0] for code in layout.codes)
        yield Board(bytes(codes))


def boards_of(kind: str, seed: int) -> Iterator[Board]:
    chance = random.Random(f"{kind} {seed}")
    if kind == "early":
        players = [Player("greedy"), Player("expectimax", 1, 0.05), Player("random")]
        return (board for board in endings(chance, players, 9) if board.top_tile < USUAL.goal)
    if kind == "untidy":
        late = endings(chance, [Player("expectimax", 1), Player("ntuple", 1, 0.003)], 20)
        near = (board for board in late if 2 * board.top_tile - sum(board.tiles) < NEAR)
        return (board for board in near if board.top_tile >= USUAL.goal)
    return fillings(chance, BLOCKS if kind == "block" else SNAKES)


def share_made(coach: Agent, board: Board, target: int, games: int) -> float:
    (play,), made = coach.players(USUAL, 1), 0
    step = Merge(128 if target == USUAL.goal else target)
    # With the same seeds, all boards would share their luck, and the errors would not even out.
    seeds = count(random.Random(board.line).getrandbits(32))
    for _ in range(games):
        (end,) = play([Game(seed=next(seeds), board=board)], Stop(), step)
        while end.met_goal and end.top_tile < target:
            if (coach.glance(end.board) or 0) > ESCAPED:
                break
            (end,) = play([Game(seed=next(seeds), board=end.board)], Stop(), step)
        made += end.met_goal
    return made / games


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("log", type=Path)
    parser.add_argument("--kinds", nargs="+", default=["early", "untidy", "block", "snake"])
    parser.add_argument("--boards", type=int, default=12, help="of each kind")
    parser.add_argument("--games", type=int, default=100, help="from each board")
    parser.add_argument("--seed", type=int, default=4, help="the estimate was tuned on 1 to 3")
    options, coach = parser.parse_args(), load_agent("coach", threads=1)
    options.log.touch()
    played = dict(map(json.loads, options.log.read_text().splitlines()))
    for kind in options.kinds:
        pairs, unstated, easy = list[tuple[float, float]](), 0, 0
        for board in boards_of(kind, options.seed):
            if (known := coach.chances_of(coach.analyse(board))) is None:
                unstated += not board.is_over
                continue
            stated = max(known.moves.values())
            if not stated or (stated > 0.9 and (easy := easy + 1) > EASY * options.boards):
                continue
            if board.line not in played:
                played[board.line] = share_made(coach, board, known.target, options.games)
                with options.log.open("a") as file:
                    print(json.dumps([board.line, played[board.line]]), file=file)
            pairs.append((stated, played[board.line]))
            how = "exact " if known.exact else "stated"
            print(f"{board.line:70} {how} {stated:4.0%}, made {played[board.line]:4.0%}")
            if len(pairs) == options.boards:
                break
        errors = [100 * abs(stated - made) for stated, made in pairs]
        luck = fmean(100 * sqrt(2 / pi * p * (1 - p) / options.games) for p, _ in pairs)
        print(
            f"{kind}: off by {fmean(errors):.1f} points on average and {max(errors):.1f} at most. "
            f"Luck alone would give {luck:.1f}. {unstated} more boards got no number.",
            flush=True,
        )


if __name__ == "__main__":
    main()
