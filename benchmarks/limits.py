"""How soon input past a limit is refused under a cap of 500 MB, and what a long game costs.

python benchmarks/limits.py
"""

import itertools
import json
import resource
import statistics
import subprocess
from pathlib import Path
from time import perf_counter

from harness import TUI2048, isolated_home, spread

from tui2048 import Game, load_agent
from tui2048.engine.record import MAX_MOVES
from tui2048.storage.saves import SavedGame

BOARD = "1100000000000002"
SAVES = 2000
CAP = 500 * 10**6

#: How a game of ours starts.
OURS = b'{"format": "tui2048-game", "moves": '


def record(**fields: str) -> bytes:
    header = {"format": "tui2048-game", "format_version": 1}
    return json.dumps({**header, **Game(seed=1).record(), **fields}).encode()


#: For each limit, a command and the file that it is given.
CASES = {
    "board text": ("hint", b"0 " * 10**6),
    "tile": ("hint", b"262144" + b" 0" * 15),
    "depth": ("hint --depth 13", BOARD.encode()),
    "moves": ("review", record(moves="LR" * 100_001)),
    "record size": ("review", record(note="x" * (16 << 20))),
    "nested JSON": ("review", OURS + b"[" * 500_000),
    "JSON values": ("review", OURS + b"[" + b"{}," * 5_000_000),
    "games in a file": ("review", b"a@1|\n" * (1 << 20)),
    "a file of replays": ("review", b"4x4-1_\n" * (17 << 20)),
    "one replay": ("review", b"4x4-1_" + b"a" * (124 << 20)),
    "one episode": ("review", b"a@1|" + b"#L" * (62 << 20)),
    "model header": (f"hint {BOARD} --model", (1 << 60).to_bytes(8, "little") + b"{}"),
    "network": ("train --preset td-2584 --presets", b""),
}


def refusal(words: list[str]) -> float:
    def cap() -> None:
        resource.setrlimit(resource.RLIMIT_AS, (CAP, CAP))

    began = perf_counter()
    done = subprocess.run([*TUI2048, *words], capture_output=True, preexec_fn=cap)
    assert done.returncode == 2, done.stderr
    return perf_counter() - began


def longest_game() -> Game:
    """2584 has tiles enough for the limit, and taking moves back gets the coach there."""
    game, agent = Game("2584", seed=1), load_agent("ntuple", variant="2584", depth=2, threads=1)
    retreats = itertools.cycle(50 << doubling for doubling in range(9))
    while game.move_count < MAX_MOVES:
        if (best := agent.analyse(game.board).best) is not None:
            game.move(best)
            continue
        for _ in range(next(retreats)):
            game.undo()
        # The same moves would bring the same loss.
        game.move(min(game.board.legal_moves, key=lambda move: move == game.undone))
    return game


def costs(whole: Game, moves: int, path: Path) -> None:
    game = Game("2584", whole.seed)
    played = whole.moves
    for move in played[: moves - SAVES]:
        game.move(move)
    saved, saves = SavedGame(game, wanted=lambda _: False), []
    for move in played[moves - SAVES : moves]:
        game.move(move)
        began = perf_counter()
        saved.save().result()
        saves.append(perf_counter() - began)
    saved.close()
    game.save(path)
    began = perf_counter()
    Game.load(path)
    loading = perf_counter() - began
    print(
        f"{moves:,} moves: a save takes {1000 * statistics.fmean(saves):.2f} ms; "
        f"loading {loading:.2f} s, {1e6 * loading / moves:.1f} µs a move"
    )


if __name__ == "__main__":
    with isolated_home() as home:
        for limit, (command, data) in CASES.items():
            (home / "input").write_bytes(data)
            times = [refusal([*command.split(), str(home / "input")]) for _ in range(3)]
            print(f"Refusing {limit}: {spread(times, '.2f')} s", flush=True)
        longest = longest_game()
        for length in (SAVES, 20_000, longest.move_count):
            costs(longest, length, home / "game.json")
