"""The solver's speed: beside another solver, and on two threads against one.

python benchmarks/solver.py [--peer PATH]

The peer is called as `PATH GOAL BOARD`, and prints JSON with `moves` and `seconds`.
"""

import argparse
import json
import subprocess
from typing import Any

from harness import TUI2048, cores, isolated_home, pinned, spread

BOARD, GOAL = "x x x x/x x 2 4/2 2 0 0/0 0 0 0", "128"
OURS = [*TUI2048, "solve", BOARD, "--goal", GOAL, "--again", "--json", "--threads"]


def at_once(*commands: list[str]) -> list[Any]:
    running = [subprocess.Popen(command, stdout=subprocess.PIPE) for command in commands]
    return [json.loads(process.communicate()[0]) for process in running]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--peer")
    parser.add_argument("--rounds", type=int, default=4)
    options = parser.parse_args()
    beside, scaling, speeds = [], [], []
    with isolated_home():
        for number in range(options.rounds):
            one, two = (at_once([*OURS, threads])[0] for threads in "12")
            scaling.append(one["seconds"] / two["seconds"])
            speeds.append(one["positions"] / one["seconds"] / 1e6)
            if options.peer:
                first, second = cores()[number % 2], cores()[1 - number % 2]
                ours, peer = at_once(
                    pinned(first, *OURS, "1"), pinned(second, options.peer, GOAL, BOARD)
                )
                for move, chance in peer["moves"].items():
                    assert abs(ours["moves"][move]["chance"] - chance) < 1e-8
                beside.append(peer["seconds"] / ours["seconds"])
    print("Million positions a second, one thread:", spread(speeds, ".1f"))
    print("Two threads against one:", spread(scaling, ".2f"))
    if beside:
        print("One thread against the peer:", spread(beside, ".2f"))


if __name__ == "__main__":
    main()
