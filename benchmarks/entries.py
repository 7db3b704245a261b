"""The boards with which the coach enters the block's tables, to solve and prune them from.

A merge into the block leaves small tiles in places that play inside it seldom does, so a table that
is made from one start lacks many of these. They are written with the same large tiles, and so fit
the table of every goal.

python benchmarks/entries.py FOLDER FILE [--games N]

FOLDER holds the boards that `stages.py` saves.
"""

import argparse
from pathlib import Path

from tui2048 import Agent, Board, load_agent
from tui2048.agents.measuring.series import Series
from tui2048.agents.tables.lookup import turned_to_fit
from tui2048.engine.rules.variant import USUAL, RuleChoice
from tui2048.runs.solving import pose

LARGE = Board.parse("16384 8192 4096 0/2048 1024 512 0/0 0 0 0/0 0 0 0")
BLOCK = "x x x 2/x x x 4/2 2 0 0/0 0 0 0"
#: For each goal: the large tiles of a stage that leads to its table, and the tiles made on the way.
ROUTES = {128: (4, (256, 128)), 256: (5, (256,))}
#: Not those that `stages.py` measures with.
SEED = 2000


def carry(agent: Agent, boards: list[Board], tile: int, games: int, threads: int) -> list[Board]:
    ends = (
        Series(USUAL, games, SEED + tile, boards=boards, until=tile).play(agent, threads).outcomes
    )
    return [end.board for end in ends if end.met_goal]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("file", type=Path)
    parser.add_argument("--games", type=int, default=40_000, help="for each goal")
    parser.add_argument("--threads", type=int, default=2)
    options = parser.parse_args()
    agent, lines = load_agent("coach", depth=2), []
    for goal, (count, tiles) in ROUTES.items():
        boards = list(map(Board.parse, (options.folder / f"{count}.txt").read_text().splitlines()))
        for tile in tiles:
            boards = carry(agent, boards, tile, options.games, options.threads)
        turned = turned_to_fit(pose(BLOCK, RuleChoice(goal=goal)), boards)
        for board in turned.elements():
            codes = (large or code for large, code in zip(LARGE.codes, board.codes, strict=True))
            lines.append(Board(bytes(codes), USUAL).line)
        print(f"{goal}: {turned.total():,} boards, {len(turned):,} of them different", flush=True)
    options.file.write_text("\n".join(lines) + "\n")


if __name__ == "__main__":
    main()
