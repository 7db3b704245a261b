"""The search that gives a first hint without numba, against the kernel."""

import numpy as np
import pytest

from tui2048 import Board, Direction, load_agent
from tui2048.agents.coach import search, stopgap
from tui2048.engine import arrays
from tui2048.engine.rules import get_variant

from helpers import DEAD, TRAP, UNTIDY, WIN_AND_LOSE, played

LATE = [
    "16384 8192 2048 16/512 256 64 8/4 32 8 2/0 2 0 4",
    "65536 32768 4 2/4096 128 64 0/8 16 2 0/2 0 0 0",
    "2 4096 8 2/1024 16 512 4/4 64 0 2/2 8 0 0",
]


@pytest.mark.parametrize(
    ("variant", "lines"),
    [
        ("2048", [DEAD, TRAP, WIN_AND_LOSE, *LATE]),
        ("2584", ["1 5 55 13/8 233 3 34/2 21 144 1/0 89 8 0"]),
    ],
)
def test_it_gives_the_values_of_the_kernel_to_the_bit(variant, lines, monkeypatch):
    careless = [
        played(load_agent("greedy", variant=variant), n, variant=variant).board for n in (9, 60, 95)
    ]
    boards = [*careless, *(Board.parse(line, variant) for line in lines)]
    unprepared = load_agent("coach", variant=variant)
    monkeypatch.setattr(stopgap, "BUDGET", 10**8)
    monkeypatch.setattr(search, "_compiled", set())
    quick = [unprepared.analyse(board) for board in boards]
    assert not search._compiled
    monkeypatch.setattr(stopgap, "BUDGET", 0)
    by_kernel = load_agent("coach", variant=variant)
    assert [by_kernel.analyse(board) for board in boards] == quick
    assert max(each.depth for each in quick) >= 4


def test_a_first_hint_compiles_nothing(start, tmp_path, monkeypatch):
    monkeypatch.setenv("NUMBA_CACHE_DIR", str(tmp_path / "cache"))
    for board in (UNTIDY, "16384 8192 4096 2/2048 1024 512 4/2 2 0 0/0 0 0 0"):
        answer, said = start("hint", board).communicate()
        assert "chance" in answer and not said
    assert not (tmp_path / "cache").exists()


@pytest.mark.parametrize("rules", [get_variant("2048", "3x5"), get_variant("2584", "8x8")])
def test_arrays_slide_as_boards_do(rules):
    codes = np.random.default_rng(0).integers(0, 4, (30, rules.size.cells), np.uint8)
    codes[0] = rules.top_code
    boards = [Board(each.tobytes(), rules) for each in codes]
    expected = [[list(board.slide(move)[0].codes) for move in Direction] for board in boards]
    assert arrays.slides(rules, codes).tolist() == expected
