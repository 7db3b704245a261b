"""The coach's one decision: against a reference, and the same for a hint and for a whole game."""

import random
from dataclasses import replace

import pytest

from tui2048 import Board, Direction, Game, evaluate, load_agent
from tui2048.agents.base import Merge, Stop
from tui2048.agents.coach import plan
from tui2048.agents.models.file import ModelFile
from tui2048.agents.ntuple.weights import load_for_play
from tui2048.engine.rules.variant import USUAL
from tui2048.storage import catalogue

from helpers import DEAD, TRAP, WIN_AND_LOSE, played
from reference_search import ReferenceSearch

LATE = [
    "16384 8192 2048 16/512 256 64 8/4 32 8 2/0 2 0 4",
    "65536 32768 4 2/4096 128 64 0/8 16 2 0/2 0 0 0",
    "2 4096 8 2/1024 16 512 4/4 64 0 2/2 8 0 0",
]
#: Both moves lose within the search's sight, but left survives the next tile one time in ten.
DOOMED = "4 2 16 2/8 4 32 8/32 64 16 128/8 8 2 4"
#: `block-512` fits it, and lacks it.
OFF_ONE_TABLE = "16384 8192 4096 4/2048 1024 512 32/0 0 0 32/2 2 0 8"


@pytest.mark.parametrize(
    ("variant", "lines"),
    [
        ("2048", [DEAD, TRAP, WIN_AND_LOSE, *LATE]),
        ("2584", ["1 5 55 13/8 233 3 34/2 21 144 1/0 89 8 0"]),
    ],
)
def test_the_kernel_gives_the_values_of_the_reference_to_the_bit(variant, lines, monkeypatch):
    # The deepest rungs would take the reference many seconds.
    monkeypatch.setattr(plan, "LATE", replace(plan.LATE, ladder=plan.LATE.ladder[:4]))
    careless = [played(load_agent("greedy"), n, variant=variant).board for n in (9, 60, 95)]
    coach, depths = load_agent("coach", variant=variant), []
    for board in [*careless, *(Board.parse(line, variant) for line in lines)]:
        found = coach.analyse(board)
        with ModelFile(catalogue.find(found.model)) as model:
            evaluator = load_for_play(model, board.variant, pairs=True)
        effort = plan.LATE if found.model == "coach-block" else plan.EARLY
        expected = ReferenceSearch(evaluator, effort).analyse(board)
        assert (found.moves, found.depth) == (expected.moves, expected.depth)
        depths.append(found.depth)
    assert max(depths) >= 4


def scattered(large, chance):
    """Large tiles in their cells, random small ones in the others, and all turned at random."""
    small = [0, 0, 0, 0, 2, 2, 2, 4, 4, 8, 8, 16, 32, 64]
    tiles = [large.get(cell) or chance.choice(small) for cell in range(16)]
    return Board.from_tiles([tiles[cell] for cell in chance.choice(USUAL.size.symmetries)])


LAYOUTS = {
    "early": {0: 256, 1: 128},
    "about to win": {0: 1024, 1: 512, 2: 256, 3: 256},
    "snake": {0: 16384, 1: 8192, 2: 4096, 3: 2048, 7: 1024, 6: 512},
    "block": {0: 16384, 1: 8192, 2: 4096, 4: 2048, 5: 1024, 6: 512},
}


def test_whole_games_make_the_moves_of_its_hints():
    coach, chance = load_agent("coach"), random.Random(1)
    (play,), sources = coach.players(USUAL, 1), set()
    boards = [scattered(large, chance) for large in LAYOUTS.values() for _ in range(10)]
    for seed, board in enumerate([Board.parse(OFF_ONE_TABLE), Board.parse(DOOMED), *boards]):
        (end,) = play([Game(board=board, seed=seed)], Stop(), Merge(16))
        game = Game(board=board, seed=seed)
        while game.move_count < end.moves:
            hint = coach.analyse(game.board)
            game.move(hint.best)
            sources.add(hint.source)
        assert (game.score, game.board.top_tile) == (end.score, end.top_tile), board
        assert game.board == end.board if hasattr(end, "board") else game.is_over, board
    assert sources >= {"coach-2048", "coach-block", "block-512", "block-256"}


@pytest.mark.parametrize(
    "options",
    [
        {"name": "coach"},
        {"name": "greedy"},
        {"name": "ntuple", "depth": 3},
        {"name": "expectimax", "depth": 3},
        {"name": lambda boards: 0 * boards.sum(axis=(1, 2)), "depth": 1},
    ],
    ids=["coach", "greedy", "ntuple", "expectimax", "function"],
)
def test_among_equal_values_the_less_risky_move_is_hinted_and_played(options):
    agent, board = load_agent(**options), Board.parse(DOOMED)
    moves = (analysis := agent.analyse(board)).moves
    assert moves[Direction.LEFT].value == moves[Direction.RIGHT].value
    assert analysis.best == Direction.LEFT
    # Right would end every game after one move.
    assert evaluate(agent, 60, board=board, threads=1).moves > 60


def test_a_riskier_move_is_not_called_a_tie(run):
    assert run("hint", DOOMED, "--json").json["ties"] == []


def test_a_result_stays_as_it_was_whatever_the_agent_does_next():
    coach = load_agent("coach", depth=1)
    result = evaluate(coach, 1, until=8)
    before = result.to_json(), repr(result), str(coach)
    analysis = coach.analyse(Board.parse("16384 8192 4096 2/2048 1024 512 4/2 2 0 0/0 0 0 0"))
    assert (analysis.model, analysis.source, analysis.unit) == (None, "block-512", "chance of 512")
    assert (result.to_json(), repr(result), str(coach)) == before
    assert result.model == coach.model == "coach-2048"


def test_a_hard_stage_ahead_makes_no_easy_board_look_dangerous():
    """The same small tiles, long before the last stage and just before it."""
    coach, rest = load_agent("coach"), "/32 8 4 2/8 4 0 0/2 0 0 0"
    early, late = (
        coach.analyse(Board.parse(top + rest)) for top in ("4096 1024 512 2", "16384 8192 4096 2")
    )
    assert late.moves[late.best].value < early.moves[early.best].value - 300
    assert late.depth <= early.depth + 1 <= 6


def test_a_board_whose_large_tiles_have_shifted_is_searched_deeply():
    board = Board.parse("4 8 16 16384/4 32 1024 4096/0 4 512 2048/2 0 8 128")
    assert load_agent("coach").analyse(board).depth >= 7


def test_a_tidy_board_holds_the_large_tiles_of_its_stage_in_a_block():
    tidy = Board(bytes(plan.tidy_board(0b111101)))
    assert tidy == Board.parse("16384 8192 4096 8/2048 512 16 4/2 4 2 0/0 0 0 0")
