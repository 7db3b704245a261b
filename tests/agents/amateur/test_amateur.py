"""The model of a person: its moves, its levels, and its chances."""

from statistics import fmean

import pytest

from tui2048 import Board, Direction, Game, InputError, evaluate, load_agent, train
from tui2048.agents.amateur.chances import ChanceModel
from tui2048.agents.amateur.levels import LEVELS, target_of
from tui2048.agents.amateur.styles import STYLES
from tui2048.agents.measuring.series import Series
from tui2048.agents.models.bundled import bundled_model
from tui2048.engine.rules.variant import USUAL

from helpers import DEAD, UNTIDY

TIDY = Board.parse("0 0 0 0/2 0 0 0/4 8 2 0/256 64 16 4")


def test_its_values_are_odds_and_it_keeps_to_its_row():
    analysis = load_agent("amateur", level=512).analyse(TIDY)
    assert sum(move.value for move in analysis.moves.values()) == pytest.approx(1)
    assert analysis.moves[Direction.UP].value < 0.02
    assert (analysis.model, analysis.unit) == ("amateur-512", "odds")
    assert load_agent("amateur").analyse(Board.parse(DEAD)).best is None


def test_it_plays_alike_in_every_corner():
    amateur, found = load_agent("amateur"), []
    for style, symmetry in zip(STYLES, USUAL.size.symmetries, strict=True):
        tiles = dict(
            zip(symmetry, Board.parse("256 64 16 4/4 8 2 0/2 0 0 0/0 0 0 0").tiles, strict=True)
        )
        moves = amateur.analyse(Board.from_tiles([tiles[cell] for cell in range(16)])).moves
        assert moves.keys() == {style.from_corner, style.from_row}
        found.append(moves[style.from_row].value)
    assert found == pytest.approx([found[0]] * 8)


@pytest.mark.parametrize("level", LEVELS)
def test_each_level_makes_its_tile_in_about_half_of_its_games(level):
    games = {512: 400, 1024: 400, 2048: 150, 4096: 100}.get(level, 40)
    made = evaluate(load_agent("amateur", level=level), games, until=level, seed=1).made
    assert made == pytest.approx(0.5, abs=3 * 0.5 / games**0.5)


def test_a_watched_game_is_the_game_that_eval_plays_with_that_seed():
    amateur, series = load_agent(level=512), Series(USUAL, 1, seed=1)
    game, unlikely = series.game(0), 0
    while not game.is_over:
        move = amateur.move_in(game, analysis := amateur.analyse(game.board))
        unlikely += move != analysis.best
        game.move(move)
    assert series.play(amateur).outcomes == [(game.board, game.score, game.move_count, False)]
    assert unlikely > 0.1 * game.move_count


def chance_errors(model, lines):
    amateur = load_agent("amateur", level=model.level)
    for board in map(Board.parse, lines):
        move = board.legal_moves[0]
        starts = [Game(board=board, seed=seed) for seed in range(150)]
        boards = [game.board for game in starts if game.move(move)]
        made = evaluate(amateur, 150, boards=boards, until=target_of(model.level, board.top_tile))
        yield abs(model.assess(board).chances[move] - made.made)


@pytest.mark.parametrize("level", LEVELS)
def test_a_bundled_chance_is_how_often_the_amateur_makes_the_target(level):
    half = level // 2
    lines = [
        f"{half} {half // 2} 32 16/2 4 8 2/0 0 4 0/0 0 0 2",
        f"2 {half} 4 64/8 32 {half // 2} 2/4 2 16 0/0 0 4 2",
        f"{level} {half} {half // 2} 64/4 8 16 32/0 0 2 4/0 0 0 2",
    ]
    assert fmean(chance_errors(ChanceModel(bundled_model(f"amateur-{level}")), lines)) < 0.1


def test_the_teachers_values_are_those_of_a_search():
    seen = ChanceModel(bundled_model("amateur-1024")).assess(TIDY)
    searched = load_agent("ntuple", depth=seen.depth).analyse(TIDY).moves
    assert seen.depth == 2
    for move, own in searched.items():
        assert seen.values[move] == pytest.approx(own.value, abs=1)


def test_a_short_run_learns_that_a_tidy_board_is_better():
    model = ChanceModel(train("amateur", level=512, games=600, seed=1, threads=1).path)
    tidy, untidy = (max(model.assess(board).chances) for board in (TIDY, Board.parse(UNTIDY)))
    assert tidy > untidy + 0.1


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"level": 1000}, "no level '1000'; choose 512, 1024, 2048, 4096, 8192 or 16384"),
        ({"level": "best"}, "no level 'best'"),
        ({"variant": "2584"}, "plays 2048 on 4x4"),
        ({"model": "coach-2048"}, "for the ntuple agent"),
    ],
)
def test_what_it_cannot_play_is_refused(options, cause):
    with pytest.raises(InputError, match=cause):
        agent = load_agent("amateur", **options)
        agent.prepare(agent.rules)
