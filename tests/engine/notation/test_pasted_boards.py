"""Boards inside what programs and sites put around them."""

import json

import pytest

from tui2048 import Board, InputError

ROWS = [[0, 4, 0, 2], [2, 0, 0, 8], [16, 32, 4, 0], [512, 128, 64, 2]]
TILES = tuple(tile for row in ROWS for tile in row)
HEX = "0201100345209761"


def lines(start="", between=" ", end="", rows=ROWS, empty="0"):
    return [start + between.join(str(tile or empty) for tile in row) + end for row in rows]


TABLE = lines("| ", " | ", " |", empty=" ")
FORMS = {
    "markdown, short rule": "\n".join([TABLE[0], "|-|-|-|-|", *TABLE[1:]]),
    "markdown, heading": "\n".join(["| a | b | c | d |", "|:--|:-:|--:|---|", *TABLE]),
    "markdown, blank heading": "\n".join(["| | | | |", "|---|---|---|---|", *TABLE]),
    "c": "int b[4][4] = {" + ",\n".join(lines("{", ", ", "}")) + "}; // mine",
    "java": "int[][] b = new int[][]{" + ",".join(lines("{", ",", "}")) + "};",
    "rust": "let b = vec![" + ", ".join(lines("vec![", ", ", "]")) + "];",
    "matlab": "B = [" + "; ".join(lines()) + "];",
    "torch": "tensor([" + ",\n".join(lines("[", "., ", ".]")) + "], device='cuda:0')",
    "tuples": str(tuple(map(tuple, ROWS))),
    "pandas": "\n".join(["  0 1 2 3", *(f"{n} {line}" for n, line in enumerate(lines()))]),
    "r": "\n".join(["  [,1] [,2] [,3] [,4]", *(f"[{n},] {x}" for n, x in enumerate(lines(), 1))]),
    "colours": "\n".join(lines("\x1b[1;33m", "\x1b[0m \x1b[32m", "\x1b[0m")),
    "hex": HEX,
    "0x": f"0x{HEX}",
    "bracketed hex": f"[{HEX[::-1]}]",
    "field": json.dumps({"score": 4, "board": ROWS}),
    "fenced": f"```json\n// mine\n{json.dumps({'board': ROWS})}\n```",
    "json in json": json.dumps({"gameState": json.dumps({"board": TILES})}),
}


@pytest.mark.parametrize("form", FORMS)
def test_each_form_gives_the_same_board(form):
    assert Board.parse(FORMS[form]).tiles == TILES


def test_codes_and_the_other_order_are_read_when_asked_for(run):
    codes = "/".join(" ".join(str(int(d, 16)) for d in HEX[at : at + 4]) for at in (0, 4, 8, 12))
    with pytest.raises(InputError, match="--codes"):
        Board.parse(codes)
    assert Board.parse(codes, codes=True).tiles == Board.parse(HEX[::-1], last_first=True).tiles
    hint = run("hint", codes, "--codes", "--last-first", "--agent", "greedy", "--json").json
    assert tuple(hint["board"]) == TILES[::-1]


def test_a_rule_that_could_be_a_row_is_refused():
    with pytest.raises(InputError, match="Markdown"):
        Board.parse("\n".join([TABLE[0], "|-|-|-|-|", *TABLE[2:]]))


def test_text_from_a_file_never_reaches_the_terminal_as_codes(run):
    result = run("hint", "2 2 0 0/0 \x1b]0;x\x07 0 0/0 0 0 0/0 0 0 [b]")
    assert (result.status, result.err.strip().isprintable()) == (2, True)
