import json

import pytest
from hypothesis import given

from tui2048 import Board
from tui2048.engine import notation

from helpers import any_board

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
        json.dumps(TILES),
        str(TILES),
        json.dumps([TILES[start : start + 4] for start in (0, 4, 8, 12)], indent=2),
        "[[   2    0    0    0]\n [   0    0    0    0]\n [   4    8    0    0]\n [1024 64 16 4]]",
        "+--+--+--+--+\n|2 |  |  |  |\n|  |  |  |  |\n|4 |8 |  |  |\n|1024|64|16|4|\n+--+--+--+--+",
        "┌─┬─┬─┬─┐\n│2│ │ │ │\n│ │ │ │ │\n├─┼─┼─┼─┤\n│4│8│ │ │\n│1024│64│16│4│\n└─┴─┴─┴─┘",
        "100000002300A642",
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


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_files_are_read_in_their_marked_encoding(encoding):
    assert Board.parse(notation.decode(GRID.encode(encoding))).tiles == TILES


@given(any_board)
def test_a_printed_board_reads_back(board):
    assert Board.parse(str(board), board.variant) == board
    assert eval(repr(board)) == board
