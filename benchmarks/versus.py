"""Training and search speed, beside TDL2048+ if it is given.

    python benchmarks/versus.py [--peer PATH] [--rounds N] [WORK ...]
    python benchmarks/versus.py --peer PATH --minutes 5

A machine's speed drifts, so both programs run at once, pinned to a core each, and swap cores
every round. Whichever finishes first starts again, so that the other never runs alone.
"""

import argparse
import json
import math
import os
import re
import subprocess
import time
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from pathlib import Path
from subprocess import DEVNULL
from typing import NamedTuple

from harness import TUI2048, cores, isolated_home, pinned, run_json, spread


@dataclass(frozen=True)
class Work:
    """The same job in each program's words."""

    ours: str
    theirs: str
    needs_model: bool = False


# 4M is the size of transposition table at which the peer was fastest.
WORKS = {
    "td-after": Work("train --preset td-after --games 30000", "-n 4x6patt -a 0.1 -t 30 -%"),
    "8x6-tc": Work(
        "train --preset td-after --network 8x6 --coherence --rate 1 --games 5000",
        "-n 8x6patt -a 1.0 coherence -t 5 -%",
    ),
    "depth-2": Work(
        "eval --model searched --depth 2 --games 400",
        "-n 4x6patt -i searched.w -e 1x400 -d 2p -c 4M",
        needs_model=True,
    ),
    "depth-3": Work(
        "eval --model searched --depth 3 --games 30",
        "-n 4x6patt -i searched.w -e 1x30 -d 3p -c 4M",
        needs_model=True,
    ),
}
#: The recipe with which the peer scored most after five minutes, of seven that were tried.
PEERS_BEST = "-n 4x6patt -a 1.0 coherence -l 0.5 -t 100000"


class Result(NamedTuple):
    speed: float
    mean: float
    #: Half the width of the mean's 95% interval, where the program gives one.
    ci95: float = 0.0


def parse_ours(output: str) -> Result:
    report = json.loads(output)
    return Result(report["moves"] / report["seconds"], report["mean"], report.get("ci95", 0.0))


def parse_theirs(output: str) -> Result:
    """The speed of the whole run, and the mean of its last block of games."""
    speed = re.findall(r"summary \S+ ([\d.]+)ops", output)[-1]
    return Result(float(speed), float(re.findall(r"local: +avg=(\d+)", output)[-1]))


def race(commands: list[list[str]], folder: Path) -> list[str]:
    """Run commands at once and give their outputs. Each is repeated until all have ended once."""
    unfinished = set(range(len(commands)))

    def keep_running(number: int) -> str:
        output = subprocess.check_output(commands[number], cwd=folder, text=True, stderr=DEVNULL)
        unfinished.discard(number)
        while unfinished:
            with subprocess.Popen(
                commands[number], cwd=folder, stdout=DEVNULL, stderr=DEVNULL
            ) as filler:
                while unfinished and filler.poll() is None:
                    time.sleep(0.1)
                filler.kill()
        return output

    with ThreadPoolExecutor(len(commands)) as pool:
        return list(pool.map(keep_running, range(len(commands))))


def measure(name: str, peer: Path | None, rounds: int, folder: Path) -> None:
    work = WORKS[name]
    ours, theirs = list[Result](), list[Result]()
    run_json(f"{work.ours} --games 1")  # Compiles the kernel.
    for number in range(rounds):
        first, second = cores()[:2][:: -1 if number % 2 else 1] if peer else cores()[:1] * 2
        commands = [
            pinned(first, *TUI2048, *f"{work.ours} --threads 1 --seed {number} --json".split())
        ]
        if peer:
            commands.append(pinned(second, str(peer), *work.theirs.split()))
        outputs = race(commands, folder)
        ours.append(parse_ours(outputs[0]))
        theirs += map(parse_theirs, outputs[1:])
    print(name)
    for who, results in (("tui2048", ours), ("peer", theirs)):
        if results:
            speeds, means, margins = zip(*results, strict=True)
            margin = f" ± {math.hypot(*margins) / rounds:,.0f}" if any(margins) else ""
            speed = spread(speeds, ",.0f")
            print(f"  {who:8} moves/s {speed}   mean score {sum(means) / rounds:,.0f}{margin}")
    if theirs:
        ratios = [a.speed / b.speed for a, b in zip(ours, theirs, strict=True)]
        print(f"  ratio    {spread(ratios, '.2f')}", flush=True)


def score_after(minutes: float, peer: Path, folder: Path) -> None:
    """Train both for the same time. The peer can't be told to stop by the clock, so it is ended."""
    ours, (first, second) = (
        f"train --threads 1 --seed 1 --name timed --minutes {minutes}",
        cores()[:2],
    )
    run_json("train --games 1")  # Compiles the kernel.

    def output_of(command: list[str]) -> str:
        return subprocess.run(command, cwd=folder, capture_output=True, text=True).stdout

    commands = [
        pinned(first, *TUI2048, *ours.split()),
        pinned(second, "timeout", str(60 * minutes), str(peer), *PEERS_BEST.split()),
    ]
    with ThreadPoolExecutor(len(commands)) as pool:
        _, theirs = pool.map(output_of, commands)
    peers_mean = float(re.findall(r"local: +avg=(\d+)", theirs)[-1])
    report = run_json("eval --model timed --games 2000 --seed 1")
    print(f"tui2048  {report['mean']:,.0f} ± {report['ci95']:,.0f}, in 2,000 games at depth 1")
    print(f"peer     {peers_mean:,.0f}, in its last 1,000 training games")
    print(f"ratio    {report['mean'] / peers_mean:.2f}")


def main() -> None:
    parser = argparse.ArgumentParser(description="Speed, beside TDL2048+ if it is given.")
    parser.add_argument("works", nargs="*", metavar="WORK", help=f"{', '.join(WORKS)}; default all")
    parser.add_argument("--peer", type=Path, help="a TDL2048+ binary")
    parser.add_argument("--rounds", type=int, default=2)
    parser.add_argument("--minutes", type=float, help="compare the scores after so much training")
    arguments = parser.parse_args()
    names, peer = arguments.works or list(WORKS), arguments.peer and arguments.peer.resolve()
    if unknown := set(names) - WORKS.keys():
        parser.error(f"there is no work {unknown.pop()}")
    if peer and not (os.access(peer, os.X_OK) and len(cores()) > 1):
        parser.error("--peer needs a program that can be run, and two cores")
    if arguments.minutes and not peer:
        parser.error("--minutes needs --peer")
    with isolated_home() as folder:
        if arguments.minutes and peer:
            score_after(arguments.minutes, peer, folder)
            return
        if any(WORKS[name].needs_model for name in names):
            run_json("train --preset td-after --games 10000 --threads 1 --seed 1 --name searched")
            if peer:
                training = [str(peer), *["-n", "4x6patt", "-t", "10", "-o", "searched.w"]]
                subprocess.run(training, cwd=folder, stdout=DEVNULL, check=True)
        for name in names:
            measure(name, peer, arguments.rounds, folder)


if __name__ == "__main__":
    main()
