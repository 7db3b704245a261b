import pytest
from hypothesis import given

from tui2048 import Board, Direction

from helpers import DEAD, any_board, row

SLIDES_LEFT = [
    ("2048", (2, 2, 4, 0), (4, 4, 0, 0), 4),
    ("2048", (2, 2, 2, 2), (4, 4, 0, 0), 8),
    ("2048", (2, 2, 2, 0), (4, 2, 0, 0), 4),
    ("2048", (4, 0, 2, 2), (4, 4, 0, 0), 4),
    ("2048", (32768, 32768, 0, 0), (65536, 0, 0, 0), 65536),
    ("2048", (65536, 0, 0, 65536), (131072, 0, 0, 0), 131072),
    ("2048", (0, 131072, 131072, 0), (131072, 131072, 0, 0), 0),
    ("2584", (1, 1, 1, 2), (2, 3, 0, 0), 5),
    ("2584", (0, 2, 2, 0), (2, 2, 0, 0), 0),
    ("2584", (5, 3, 2, 0), (8, 2, 0, 0), 8),
    ("2584", (832040, 1346269, 0, 0), (2178309, 0, 0, 0), 2178309),
    ("2584", (0, 1346269, 2178309, 0), (1346269, 2178309, 0, 0), 0),
]


@pytest.mark.parametrize(("variant", "before", "after", "reward"), SLIDES_LEFT)
def test_a_row_slides_left(variant, before, after, reward):
    slid = row(*before, variant=variant).slide(Direction.LEFT)
    assert slid == (row(*after, variant=variant), reward)


@pytest.mark.parametrize(
    ("direction", "expected"),
    [
        (Direction.UP, "4 2 2 0 / 2 0 0 0 / 0 0 0 0 / 0 0 0 0"),
        (Direction.RIGHT, "0 0 2 4 / 0 0 0 2 / 0 0 0 2 / 0 0 0 0"),
        (Direction.DOWN, "0 0 0 0 / 0 0 0 0 / 2 0 0 0 / 4 2 2 0"),
        (Direction.LEFT, "4 2 0 0 / 2 0 0 0 / 2 0 0 0 / 0 0 0 0"),
    ],
)
def test_merges_start_at_the_wall_moved_towards(direction, expected):
    board = Board.parse("2 2 2 0 / 2 0 0 0 / 2 0 0 0 / 0 0 0 0")
    assert board.slide(direction) == (Board.parse(expected), 4)


def test_directions_have_their_fixed_numbers():
    assert [(each.name, each) for each in Direction] == [
        ("UP", 0),
        ("RIGHT", 1),
        ("DOWN", 2),
        ("LEFT", 3),
    ]


def test_an_illegal_move_gives_the_same_board_and_no_reward():
    assert row(2, 4).slide(Direction.LEFT) == (row(2, 4), 0)
    assert row(2, 4).legal_moves == [Direction.RIGHT, Direction.DOWN]


def test_boards_are_immutable_values():
    assert len({row(2), row(2), row(4), row(2, variant="2584")}) == 3
    with pytest.raises(AttributeError):
        row(2).codes = bytes(16)


def test_codes_that_would_overrun_a_table_are_refused():
    with pytest.raises(ValueError, match="16 codes from 0 to 17"):
        Board(bytes([18] * 16))


@given(any_board)
def test_a_slide_keeps_the_sum_of_the_tiles(board):
    assert {sum(board.slide(direction)[0].tiles) for direction in Direction} == {sum(board.tiles)}


def test_a_full_board_is_over_only_without_a_merge():
    assert Board.parse(DEAD).is_over
    assert not Board.parse(DEAD).place(0, 2).is_over


@pytest.mark.parametrize(
    ("first_rows", "risk"),
    [
        ("0 8 16 32 / 8 16 32 64", 1.0),
        ("0 4 16 32 / 8 16 32 64", 0.9),
        ("0 2 16 32 / 8 16 32 64", 0.1),
        ("0 2 16 32 / 4 16 32 64", 0.0),
        ("0 8 16 32 / 8 16 32 0", 0.0),
    ],
)
def test_risk_is_the_exact_chance_that_the_spawn_ends_the_game(first_rows, risk):
    assert Board.parse(f"{first_rows} / 16 32 64 128 / 32 64 128 256").risk == risk
