import json

import pytest
from hypothesis import given
from hypothesis import strategies as st

from tui2048 import Board, InputError
from tui2048.engine import notation

from helpers import any_board

ENCODINGS = ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"]
TILES = (2, 0, 0, 0, 0, 0, 0, 0, 4, 8, 0, 0, 1024, 64, 16, 4)
GRID = "2 0 0 0\n0 0 0 0\n4 8 0 0\n1024 64 16 4"
COLUMNS = [[{"value": tile} if tile else None for tile in TILES[x::4]] for x in range(4)]


@pytest.mark.parametrize(
    "text",
    [
        GRID,
        GRID.replace("\n", " / "),
        GRID.replace("\n", ";"),
        GRID.replace("\n", " | "),
        GRID.replace("\n", " "),
        GRID.replace("\n", "\r\n\r\n"),
        GRID.replace("1024", "1k"),
        f"\ufeffAfter move 12\n\n{GRID}\n",
        "2 . . .\n- - - -\n4 8 _ _\n1024 64 16 4",
        "2,,,\n,,,\n4,8,,\n1024,64,16,4",
        "2;;;\n;;;\n4;8;;\n1024;64;16;4",
        "2\t\t\t\n\t\t\t\n4\t8\t\t\n1024\t64\t16\t4",
        "2\t\t\t\t\n\t\t\t\t\n4\t8\t\t\t\n1024\t64\t16\t4\t",
        json.dumps(TILES),
        str(TILES),
        json.dumps([TILES[start : start + 4] for start in (0, 4, 8, 12)], indent=2),
        "[[   2    0    0    0]\n [   0    0    0    0]\n [   4    8    0    0]\n [1024 64 16 4]]",
        "+--+--+--+--+\n|2 |  |  |  |\n|  |  |  |  |\n|4 |8 |  |  |\n|1024|64|16|4|\n+--+--+--+--+",
        "┌─┬─┬─┬─┐\n│2│ │ │ │\n│ │ │ │ │\n├─┼─┼─┼─┤\n│4│8│ │ │\n│1024│64│16│4│\n└─┴─┴─┴─┘",
        "100000002300A642",
        f"```text\n{GRID}\n```",
        f"{GRID}\nScore: 1200",
        GRID.replace("1024", "1,024"),
        GRID.replace(" ", "\u00a0"),
        "np.array([[2, 0, 0, 0], [0, 0, 0, 0], [4, 8, 0, 0], [1024, 64, 16, 4]], dtype=int32)",
        '"2","0","0","0"\n"0","0","0","0"\n"4","8","0","0"\n"1,024","64","16","4"',
        "Board,,,\n2,0,0,0\n0,0,0,0\n4,8,0,0\n1024,64,16,4\n,,,\n,,,",
        "Board,,,\n,,,\n2,,,\n,,,\n4,8,,\n1024,64,16,4\n,,,",
        "\n".join(" ".join(f"{tile:.18e}" for tile in TILES[at : at + 4]) for at in (0, 4, 8, 12)),
        json.dumps({"grid": {"size": 4, "cells": COLUMNS}, "score": 0}),
    ],
)
def test_each_form_gives_the_same_board(text):
    assert Board.parse(text).tiles == TILES


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (" \n", "No board was given"),
        ("2 0 0 0\n0 0 0 2\n4 8 0 0", "Found 3 rows"),
        (f"{GRID}\n2 2 2 2", "Found 5 rows"),
        ("2 2 4", "Found 3 cells"),
        (GRID.replace("4 8 0 0", "4 8 0 0 2"), "Row 3 has 5 cells"),
        (GRID.replace("64", "46"), "Row 4, column 2: 46 is not a tile"),
        (GRID.replace("64", "six"), "'six' is not a tile"),
        (GRID.replace("64", "6.4"), "'6.4' is not a tile"),
        (GRID.replace("64", "-64"), "-64 is negative"),
        (GRID.replace("64", "262144"), "limit of 131072"),
        (GRID.replace("64", "9" * 5000), "is not a tile"),
        ("1 0 0 0 / 0 0 0 0 / 1 8 0 0 / 2 3 8 3", "--variant 2584"),
        ("2,0,0,\n0,0,0,\n4,8,0,\n2,4,2,", "empty cell or a spare separator"),
        ("2,,,\n,,,\n4,8,,\n,,,\n,,,", "which blank ones"),
        ("#N/A,,,4\n,,,\n4,8,,\n2,4,2,", "Row 1, column 1: '#N/A' is not a tile"),
        (GRID.replace("1024", "1.0E+03"), "1000 is not a tile"),
        ("\t2\t\t\t\n\t\t\t\t\n\t4\t8\t\t\n\t2\t4\t8\t2", "Row 1 has 5 cells"),
        ("[\n1(;|\n-|-|-|-\n|\n|\n]|]", "more than 4 rows"),
        ('{"grid": 3}', "browser game's saved state"),
        ('{"a":' * 10_000, "browser game's saved state"),
        ("0 " * 40_000, "limit of 64 KiB"),
    ],
    ids=lambda value: value[:24],
)
def test_a_bad_board_is_refused_by_its_cause(text, cause):
    with pytest.raises(ValueError, match=cause):
        Board.parse(text)


def test_an_unknown_variant_is_refused():
    with pytest.raises(ValueError, match="choose 2048 or 2584"):
        Board.parse(GRID, variant="4096")


@given(
    board=any_board.filter(lambda board: board.top_tile),
    separator=st.sampled_from([" ", "   ", "\t", ",", ", ", ";", " | "]),
    empty=st.sampled_from(["0", ".", "-", "_"]),
    line_end=st.sampled_from(["\n", "\r\n", "\r", "\n\n", " \n"]),
    title=st.sampled_from(["", "My game", "Partie n° 12 – déjà 2048", "# board"]),
    encoding=st.sampled_from(ENCODINGS),
)
def test_any_way_of_saving_a_board_gives_that_board(
    board, separator, empty, line_end, title, encoding
):
    cells = [str(tile or empty) for tile in board.tiles]
    rows = [separator.join(cells[start : start + 4]) for start in (0, 4, 8, 12)]
    data = line_end.join([title, *rows, ""]).encode(encoding)
    assert Board.parse(notation.decode(data), board.variant) == board


@given(any_board.filter(lambda board: board.top_tile), st.sampled_from(",;\t"))
def test_a_spreadsheet_may_leave_empty_cells_blank(board, separator):
    cells = [str(tile or "") for tile in board.tiles]
    text = "".join(separator.join(cells[start : start + 4]) + "\r\n" for start in (0, 4, 8, 12))
    assert Board.parse(text, board.variant) == board


@given(any_board, st.integers(0, 15), st.sampled_from(["", "2 2", "x", "7"]))
def test_a_slip_in_one_cell_is_refused_and_never_guessed_at(board, cell, slip):
    cells = [slip if place == cell else str(tile) for place, tile in enumerate(board.tiles)]
    with pytest.raises(InputError):
        Board.parse("\n".join(" ".join(cells[at : at + 4]) for at in (0, 4, 8, 12)), board.variant)


@given(st.one_of(st.binary(), st.text('0248k.,;|/[]{}()"\t\r\n\0 -').map(str.encode)))
def test_any_bytes_give_a_board_or_a_plain_refusal(data):
    try:
        assert len(Board.parse(notation.decode(data)).tiles) == 16
    except InputError as error:
        assert str(error).isprintable()


@given(any_board)
def test_a_printed_board_reads_back(board):
    assert Board.parse(str(board), board.variant) == board
    assert eval(repr(board)) == board
