import json
from collections import Counter
from datetime import date

import pytest

from tui2048 import Board, Direction, Game
from tui2048.engine.rules.chance import draw, mix
from tui2048.engine.support.errors import NewerFormatError

from helpers import TRAP, WIN_AND_LOSE, row


def played(moves=40, **options):
    game = Game(**options)
    for number in range(moves):
        game.move(Direction(number % 4))
    return game


def test_the_generator_is_splitmix64():
    assert mix(0) == 0
    assert [draw(0, number) for number in (0, 1)] == [0xE220A8397B1DCDAF, 0x6E789E6AA1B965F4]


@pytest.mark.parametrize(("variant", "spawns"), [("2048", {2, 4}), ("2584", {1, 2})])
def test_a_game_starts_with_two_spawns(variant, spawns):
    starts = [[tile for tile in Game(variant, seed).board.tiles if tile] for seed in range(100)]
    assert {len(tiles) for tiles in starts} == {2}
    assert {tile for tiles in starts for tile in tiles} == spawns


def test_the_same_seed_and_moves_give_the_same_game():
    assert played(seed=5).record() == played(seed=5).record()
    assert played(seed=5).board != played(seed=6).board


def test_a_move_that_changes_nothing_spawns_and_counts_nothing():
    game = Game(board=row(2, 4), seed=1)
    assert not game.move(Direction.LEFT)
    assert (game.board, game.score, game.move_count) == (row(2, 4), 0, 0)
    assert not game.undo()


def test_the_spawn_is_uniform_over_the_cells_empty_after_the_slide():
    board = Board.parse("2 2 4 8 / 16 32 64 0 / 8 4 0 0 / 2 16 32 64")
    after, _ = board.slide(Direction.LEFT)
    cells, fours = Counter(), 0
    for seed in range(8000):
        game = Game(board=board, seed=seed)
        game.move(Direction.LEFT)
        (cell,) = set(after.empty_cells) - set(game.board.empty_cells)
        cells[cell] += 1
        fours += game.board.tiles[cell] == 4
    assert sorted(cells) == [3, 7, 10, 11]  # The merge freed cell 3.
    assert list(cells.values()) == pytest.approx([2000] * 4, abs=150)
    assert fours == pytest.approx(800, abs=100)


def test_the_game_is_over_as_soon_as_the_spawn_leaves_no_move():
    game = Game(board=Board.parse(TRAP), seed=1)
    assert not game.is_over
    game.move(Direction.RIGHT)
    assert game.is_over


def test_2048_made_by_the_last_move_is_a_win():
    game = Game(board=Board.parse(WIN_AND_LOSE), seed=1)
    assert not game.has_won
    game.move(Direction.LEFT)
    assert (game.is_over, game.has_won, game.score) == (True, True, 2048)


def test_undo_then_the_same_move_brings_the_same_spawn():
    game = played(seed=3)
    before, last = (game.board, game.score), game.moves[-1]
    game.undo()
    other = next(move for move in game.board.legal_moves if move != last)
    game.move(other)
    game.undo()
    game.move(last)
    assert (game.board, game.score) == before


def test_redo_replays_what_was_undone_until_another_move_is_made():
    game = Game(board=row(2, 2), seed=1)
    for move in (Direction.LEFT, Direction.DOWN):
        game.move(move)
    end = game.board
    assert [game.undo(), game.undo(), game.redo(), game.redo(), game.redo()] == [1, 1, 1, 1, 0]
    assert game.board == end
    game.undo()
    game.move(Direction.RIGHT)
    assert not game.redo()


def test_the_daily_game_is_seeded_by_the_date():
    game = Game.daily(day=date(2030, 1, 2))
    assert (game.board, game.notes.daily) == (Game(seed=20300102).board, "2030-01-02")


def test_a_copy_goes_on_by_itself():
    game = played(seed=3)
    record, twin = game.record(), game.copy()
    twin.undo()
    assert game.record() == record
    assert twin.move_count == game.move_count - 1


@pytest.mark.parametrize(
    ("options", "cause"),
    [({"board": Board()}, "empty"), ({"board": row(2), "variant": "2584"}, "of variant 2048")],
)
def test_a_game_that_cant_be_played_is_refused(options, cause):
    with pytest.raises(ValueError, match=cause):
        Game(**options)


@pytest.mark.parametrize("options", [{"variant": "2584"}, {"board": row(2, 8)}, {"seed": -3}])
def test_a_loaded_game_goes_on_as_the_saved_one_would(tmp_path, options):
    game = played(**{"seed": 1, **options})
    game.notes.hints = 2
    game.save(tmp_path / "game.json")
    loaded = Game.load(str(tmp_path / "game.json"))
    for each in (game, loaded):
        each.move(each.board.legal_moves[0])
    assert loaded.record() == game.record()
    assert loaded.from_position == ("board" in options)


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ({"moves": "UX"}, "is not legal"),
        ({"moves": "U" * 200_001}, "200,000 moves"),
        ({"score": 1}, "don't lead to its board"),
        ({"seed": "1"}, "field 'seed'"),
        ({"start": [[2]] * 16}, "field 'start.0' is not valid"),
        ({"seconds": float("nan")}, "field 'seconds' is not valid"),
        ({"format": "other"}, "not a format that tui2048 reads"),
        ({"format": "tui2048-settings"}, "not a tui2048 game"),
        ({"format_version": None}, "no valid format version"),
    ],
    ids=lambda value: str(value)[:20],
)
def test_a_damaged_record_is_refused_by_its_cause(tmp_path, change, cause):
    path = tmp_path / "game.json"
    played(seed=1).save(path)
    path.write_text(json.dumps(json.loads(path.read_text()) | change))
    with pytest.raises(ValueError, match=cause):
        Game.load(path)


def test_a_record_from_a_later_release_is_refused_as_such(tmp_path):
    path = tmp_path / "game.json"
    path.write_text('{"format": "tui2048-game", "format_version": 99}')
    with pytest.raises(NewerFormatError, match="format version 99"):
        Game.load(path)
