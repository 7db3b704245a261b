"""How much of training's time is spent waiting for memory.

    python benchmarks/ceiling.py

A network with a low tile cap makes as many look-ups, in tables that stay in the cache. Its speed
is the most that any better use of memory could give. The two take short turns on one thread.
"""

from collections.abc import Callable
from time import thread_time

from harness import spread

from tui2048.agents.mcts.learner import ntuple_learner
from tui2048.agents.ntuple.recipe import NTupleRecipe
from tui2048.agents.training.presets import Presets

CAPS = 16, 4
ROUNDS, TURNS = 3, 20
#: Does a little work, and says how much.
Work = Callable[[], int]


def training(cap: int, **changes: object) -> Work:
    recipe = Presets().recipe("td-after", {"cap": cap, "games": 10**6, **changes})
    assert isinstance(recipe, NTupleRecipe)
    work = ntuple_learner(recipe, 1, None).worker()
    return lambda: sum(done.moves for _ in range(4) if (done := work()))


def compare(label: str, real: Work, cached: Work) -> None:
    def speeds() -> list[float]:
        done, spent = [0, 0], [0.0, 0.0]
        for _ in range(TURNS):
            for side, work in enumerate((real, cached)):
                began = thread_time()
                done[side] += work()
                spent[side] += thread_time() - began
        return [amount / seconds for amount, seconds in zip(done, spent, strict=True)]

    speeds()  # The first games of a network meet few of its weights.
    shares = [first / second for first, second in (speeds() for _ in range(ROUNDS))]
    print(f"{label}: {spread(shares, '.0%')} of its speed in the cache", flush=True)


if __name__ == "__main__":
    compare("td-after", *map(training, CAPS))
    coherent = (training(cap, network="8x6", coherence=True, rate=1.0) for cap in CAPS)
    compare("8x6 with coherence", *coherent)
