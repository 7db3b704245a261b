"""How soon the app answers a key, and what it costs while it waits for one.

python benchmarks/keys.py
"""

import statistics
from contextlib import ExitStack

from harness import isolated_home, spread
from terminal import ARROWS, FIRST_FRAME, Terminal

from tui2048 import Direction, Game
from tui2048.engine.rules.variant import USUAL
from tui2048.roster.choice import AgentChoice
from tui2048.teaching.hints.judge import Judge

SIZES = ((80, 24), (160, 50))
#: In the game of this seed, every one of the keys is a legal move.
SEED, KEYS = 4, 160
IDLE_SECONDS = 10


def playing(size: tuple[int, int]) -> Terminal:
    terminal = Terminal("--new", "--seed", str(SEED), size=size)
    terminal.press("", until=FIRST_FRAME)
    return terminal


def drawn(game: Game) -> str:
    """The count of moves is drawn in the same frame as the board."""
    return rf"Moves +{game.move_count}\b"


def burst(size: tuple[int, int]) -> float:
    """The keys come as soon as the board shows, while the coach is still loading."""
    game = Game(seed=SEED)
    for number in range(KEYS):
        game.move(Direction(number % 4))
    with playing(size) as terminal:
        return terminal.press("".join(ARROWS) * (KEYS // 4), until=drawn(game))


def while_training(size: tuple[int, int]) -> list[float]:
    """The milliseconds from each key to its frame, at eight keys a second."""
    game, waits = Game(seed=SEED), []
    with playing(size) as terminal:
        terminal.press("t", until="[1-9][0-9.]*[kM] moves/s")
        for number in range(KEYS):
            if game.move(Direction(number % 4)):
                waits.append(1000 * terminal.press(ARROWS[number % 4], until=drawn(game)))
                terminal.rest(0.125 - waits[-1] / 1000)
    return waits


def under_warn() -> dict[str, list[float]]:
    """The milliseconds from a sound move's key to its frame, after 150 ms of thought.

    Two apps play the same game in turn, one with coaching off and one with warnings.
    """
    judge, waits = Judge(USUAL, AgentChoice(level=1024)), {"off": list[float](), "warn": []}
    game, words = Game(seed=SEED), ("--new", "--seed", str(SEED), "--level", "1024", "--coaching")
    with ExitStack() as stack:
        apps = {mode: stack.enter_context(Terminal(*words, mode)) for mode in waits}
        for terminal in apps.values():
            terminal.press("", until=FIRST_FRAME)
            terminal.rest(4)
        while game.move_count < KEYS and (move := judge.advise(game.board).move) is not None:
            game.move(move)
            for mode, terminal in apps.items():
                waits[mode].append(1000 * terminal.press(ARROWS[move], until=drawn(game)))
                terminal.rest(0.15)
    return waits


def idle() -> dict[str, float]:
    with playing(SIZES[0]) as terminal:
        terminal.press(" ", until="Your chance")
        terminal.press(ARROWS[0] + ARROWS[1], until="Moves +[1-9]")
        shares = {}
        for screen, keys, text in (
            ("play", "", ""),
            ("train", "8", "picks another"),
            ("watch, paused", "7 ", "Paused"),
        ):
            terminal.press(keys, until=text)
            terminal.rest(1)
            shares[screen] = terminal.rest(IDLE_SECONDS)
    return shares


if __name__ == "__main__":
    with isolated_home():
        off, warn = map(statistics.median, under_warn().values())
        print(f"Key to frame under warn: {warn:.1f} ms, against {off:.1f}: {warn / off:.2f}×")
        for screen, share in idle().items():
            print(f"Idle on {screen}: {share:.1%} of a core", flush=True)
        for size in SIZES:
            print(f"At {size[0]}×{size[1]}")
            print(f"  {KEYS} keys at once: {spread([burst(size) for _ in range(3)], '.2f')} s")
            waits = while_training(size)
            print(
                f"  Key to frame while training, {len(waits)} keys: {spread(waits, '.0f')} ms, "
                f"95% within {statistics.quantiles(waits, n=20)[-1]:.0f}",
                flush=True,
            )
