"""How speed and memory change with threads and with the length of a run.

    python benchmarks/scaling.py

One thread and two can't run at once on two cores, so they take turns.
"""

from time import perf_counter
from typing import Any

from harness import isolated_home, run_json, spread

from tui2048 import Board, load_agent
from tui2048.agents.training.presets import Presets

ROUNDS = 3
BOARD = Board.parse("2 0 4 0 / 8 16 4 2 / 32 64 128 0 / 2048 1024 512 256")
TRAIN = "train --preset td-after --seed 1"


def speed(report: dict[str, Any]) -> float:
    return float(report["moves"] / report["seconds"])


def threads(label: str, words: str) -> None:
    pairs = [[speed(run_json(f"{words} --threads {n}")) for n in (1, 2)] for _ in range(ROUNDS)]
    print(
        f"{label}, two threads against one: {spread([b / a for a, b in pairs], '.2f')}", flush=True
    )


def one_hint() -> None:
    def seconds(threads: int) -> float:
        agent = load_agent("ntuple", depth=8, threads=threads)
        agent.prepare(BOARD.variant)
        began = perf_counter()
        agent.analyse(BOARD)
        return perf_counter() - began

    ratios = [seconds(1) / seconds(2) for _ in range(ROUNDS)]
    print(f"one deep hint, two threads against one: {spread(ratios, '.2f')}", flush=True)


def length() -> None:
    for games in (10_000, 100_000):
        report = run_json(f"{TRAIN} --games {games} --threads 1")
        print(
            f"{games:,} games: {speed(report):,.0f} moves/s, {report['peak_mb']:.0f} MB", flush=True
        )


def memory() -> None:
    tables = Presets().recipe("coach", {}).array_bytes / 1e6
    for words in ("--preset coach", "--resume"):
        peak = run_json(f"train {words} --name big --minutes 0.2")["peak_mb"]
        print(f"train {words}: tables {tables:.0f} MB, peak {peak:.0f} MB", flush=True)


if __name__ == "__main__":
    with isolated_home():
        run_json(f"{TRAIN} --games 10000 --name small")
        threads("train td-after", f"{TRAIN} --minutes 0.1")
        threads("train default", "train --minutes 0.1")
        threads("eval at depth 1", "eval --model small --games 6000")
        threads("eval at depth 2", "eval --model small --depth 2 --games 200")
        length()
        memory()
        one_hint()  # Last, since a command's peak memory is never below this process's own.
