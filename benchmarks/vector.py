"""Our vector environment beside Gymnasium's SyncVectorEnv, at once and on a core each.

python benchmarks/vector.py
"""

import os
from concurrent.futures import ProcessPoolExecutor
from time import perf_counter

import gymnasium
import numpy as np
from harness import cores, spread

import tui2048.gym  # noqa: F401 (it registers the environments)

GAMES, SECONDS, ROUNDS = 1024, 3.0, 4
MODES = ("vector_entry_point", "sync")


def speed(mode: str, core: int) -> float:
    """Moves a second, under random actions."""
    os.sched_setaffinity(0, {core})
    games = gymnasium.make_vec("tui2048/2048-v0", GAMES, mode)
    actions = np.random.default_rng(0).integers(4, size=(101, GAMES))
    games.reset(seed=0)
    games.step(actions[0])
    began, steps = perf_counter(), 0
    while (spent := perf_counter() - began) < SECONDS:
        games.step(actions[steps % len(actions)])
        steps += 1
    return steps * GAMES / spent


if __name__ == "__main__":
    pair = cores()[:2]
    with ProcessPoolExecutor(2) as pool:
        rounds = [list(pool.map(speed, MODES, pair[:: (-1) ** turn])) for turn in range(ROUNDS)]
    ours, theirs = zip(*rounds, strict=True)
    print(f"Ours: {spread(ours, ',.0f')} steps/s\nSyncVectorEnv: {spread(theirs, ',.0f')}")
    print(f"Ratio: {spread([native / plain for native, plain in rounds], '.0f')}")
