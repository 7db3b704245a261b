"""Where an agent loses on the way to 32768, stage by stage.

A stage is the making of one 512, and its difficulty is set by how many tiles of 512 or more stand
on the board. The way to 32768 has 20 stages with three such tiles, 15 with four, 6 with five and
one with six. The boards are those that the agent itself reaches in some *scouting* games, and are
saved.

python benchmarks/stages.py FOLDER [--agent coach] [--model NAME] [--depth N] [--games N]
                            [--scouts N] [--stages N ...]
"""

import argparse
import math
from pathlib import Path

from tui2048 import Agent, Board, load_agent
from tui2048.agents.measuring.series import Report, Series
from tui2048.engine.rules.variant import USUAL

TILE, LAST = 512, 6


def play(agent: Agent, boards: list[Board], games: int, threads: int, seed: int) -> Report:
    return Series(USUAL, games, seed, boards=boards, until=TILE).play(agent, threads)


def save_boards(agent: Agent, folder: Path, games: int, threads: int) -> None:
    """Carry some games through every stage. Copies of the survivors take the lost ones' places."""
    boards: list[Board] = []
    lines: dict[int, list[str]] = {count: [] for count in range(1, LAST + 1)}
    for stage in range(1, 2**LAST):
        ends = play(
            agent, boards, games * (4 if stage == 2**LAST - 1 else 1), threads, 1000 + stage
        ).outcomes
        boards = [end.board for end in ends if end.met_goal]
        lines[stage.bit_count()] += [board.line for board in boards]
    folder.mkdir(parents=True)
    for count, of_count in lines.items():
        (folder / f"{count}.txt").write_text("\n".join(of_count) + "\n")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path, help="of the saved boards; made if it is missing")
    parser.add_argument("--agent", default="coach")
    parser.add_argument("--model")
    parser.add_argument("--depth", type=int)
    parser.add_argument("--games", type=int, default=500, help="for each stage")
    parser.add_argument("--scouts", type=int, default=40, help="the games that find the boards")
    parser.add_argument("--stages", type=int, nargs="+", default=[3, 4, 5, 6])
    parser.add_argument("--threads", type=int, default=2)
    options = parser.parse_args()
    agent, passed = load_agent(options.agent, model=options.model, depth=options.depth), 1.0
    if not options.folder.exists():
        save_boards(agent, options.folder, options.scouts, options.threads)
    for count in options.stages:
        boards = list(map(Board.parse, (options.folder / f"{count}.txt").read_text().splitlines()))
        report = play(agent, boards, options.games, options.threads, 1)
        lost = 1 - report.made
        margin = 1.96 * math.sqrt(lost * (1 - lost) / options.games)
        passed *= report.made ** math.comb(LAST, count)
        pace = report.seconds * options.threads / report.moves * 1e6
        print(
            f"{count} large tiles: {lost:.3%} ± {margin:.3%} lost, {pace:,.0f} µs a move",
            flush=True,
        )
    print(f"All such stages are passed in {passed:.1%} of games.")


if __name__ == "__main__":
    main()
