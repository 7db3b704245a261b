"""Logs of boards, as programs write them."""

import json

import numpy as np
import pytest

from tui2048 import Board, Direction, Game, load_agent
from tui2048.engine import notation, replay
from tui2048.engine.support.errors import InputError

from helpers import played
from replay_writers import a_game

GAME = a_game(moves=40)
MOVES = [move.label for move in GAME.moves]


def flat(board, separator=","):
    return separator.join(map(str, board.tiles))


def rows(board):
    return np.reshape(board.tiles, board.variant.size).tolist()


def boxed(board):
    rule = "+------" * 4 + "+"
    lines = ("|" + "|".join(f"{tile or '':^6}" for tile in row) + "|" for row in rows(board))
    return f"{rule}\n" + f"\n{rule}\n".join(lines) + f"\n{rule}"


def tile_objects(board):
    return [
        [
            (tile and {"value": tile, "position": {"x": x, "y": y}}) or None
            for x, tile in enumerate(row)
        ]
        for y, row in enumerate(rows(board))
    ]


def log(write, game=GAME, between="\n"):
    """`write` gets each board, its number, and the move that was played from it."""
    moves = [*(move.label for move in game.moves), ""]
    steps = enumerate(zip(game.boards, moves, strict=True))
    return between.join(write(board, number, move) for number, (board, move) in steps)


LOGS = {
    "commas": log(lambda board, *_: flat(board)),
    "spaces and a title": "My game\n\n" + log(lambda board, *_: flat(board, " ")),
    "our lines": log(lambda board, *_: board.line),
    "then the move": log(lambda board, _, move: f"{flat(board)},{move}"),
    "the move that led there": log(lambda b, n, _: f"{flat(b)},{['', *MOVES][n].upper()}"),
    "the move first": log(lambda board, _, move: f"{move} {flat(board, ' ')}"),
    "a number for the move": log(lambda board, number, _: f"{flat(board)},{number % 4}"),
    "a table": "step;"
    + ";".join(f"c{cell}" for cell in range(16))
    + ";score\r\n"
    + log(lambda board, number, _: f"{number};{flat(board, ';')};{4 * number}", between="\r\n"),
    "a quoted column": "id,board,move\n" + log(lambda b, n, move: f'{n},"{rows(b)}",{move}'),
    "labels": log(lambda board, number, _: f"Move {number}: {board.line}"),
    "print calls": log(lambda board, n, move: f"step={n} board={rows(board)} action={move}"),
    "hex": log(lambda board, *_: "0x" + notation.write_hex(board.codes)),
    "codes": log(lambda board, *_: " ".join(map(str, board.codes))),
    "grids": log(lambda board, *_: str(board), between="\n\n"),
    "grids with no gap": log(lambda board, *_: str(board)),
    "captions": log(lambda board, number, move: f"Score: {number}\n{board}\nMove: {move}\n"),
    "boxes": log(lambda board, *_: boxed(board), between="\n\n"),
    "numpy": log(lambda board, *_: str(np.array(rows(board)))),
    "one array": str(np.array(list(map(rows, GAME.boards)))),
    "a list": json.dumps(list(map(rows, GAME.boards)), indent=1),
    "objects": "["
    + log(lambda b, _, m: json.dumps({"board": rows(b), "move": m}), GAME, ",")
    + "]",
    "a list left open": "```json\n[" + log(lambda b, *_: json.dumps({"board": rows(b)}) + ","),
    "an object a line": log(lambda board, _, m: json.dumps({"grid": rows(board), "action": m})),
    "a history": json.dumps({"score": 9, "history": [board.line for board in GAME.boards]}),
    "tile objects": json.dumps(list(map(tile_objects, GAME.boards))),
    "blocked moves": log(lambda board, number, _: "\n".join([flat(board)] * (1 + number % 2))),
    "slides too": log(
        lambda board, _, move: flat(board) + (move and "\n" + flat(board.slide(move)[0]))
    ),
    "an empty board first": flat(Board()) + "\n" + log(lambda board, *_: flat(board)),
}


@pytest.mark.parametrize("form", LOGS)
def test_a_log_gives_its_game(form):
    game = replay.parse(LOGS[form])
    assert (game.boards, game.score, game.from_elsewhere) == (GAME.boards, GAME.score, True)


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_a_log_is_read_from_a_file_as_people_save_it(tmp_path, encoding):
    (tmp_path / "log.txt").write_bytes(f"Partie d'été\n{LOGS['grids']}\n\n".encode(encoding))
    assert Game.load(tmp_path / "log.txt").boards == GAME.boards


@pytest.mark.parametrize(("size", "variant"), [("3x3", "2048"), ("3x4", "2048"), ("4x4", "2584")])
@pytest.mark.parametrize(
    "write", [flat, str, lambda board: board.line], ids=["flat", "grid", "line"]
)
def test_a_log_brings_its_size_and_variant(size, variant, write):
    game = a_game(size, variant, 25)
    assert replay.parse("\n\n".join(map(write, game.boards))).boards == game.boards


@pytest.mark.parametrize("moves", [1, 40])
@pytest.mark.parametrize("delimiter", ",;")
def test_our_own_csv_comes_back_whole(tmp_path, moves, delimiter):
    timed, path = Game(seed=5), tmp_path / "game.csv"
    for move in GAME.moves[:moves]:
        timed.move(move, milliseconds=1500)
    timed.export(path)
    path.write_text("My game\n" + path.read_text().replace(",", delimiter).replace("new_", "New "))
    game = Game.load(path)
    assert (game.boards, game.moves, game.milliseconds) == (
        timed.boards,
        timed.moves,
        [1500] * moves,
    )


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        (None, "no move and new tile lead from"),
        ("2,2,2,2,2,2,2,2,2,2,2,2,2,2,2", "15 cells"),
        ("2,2,2,2,2,2,2,2,2,2,2,2,2,2,2,7", "7 is not a tile"),
    ],
)
def test_a_log_is_refused_at_the_board_where_it_breaks(line, cause):
    lines = ["A title", *LOGS["commas"].splitlines()]
    lines[12:13] = [] if line is None else [line]
    with pytest.raises(InputError, match=rf"breaks at board 12 \(line 13\): .*{cause}"):
        replay.parse("\n".join(lines))


@pytest.mark.parametrize("slip", ["#DIV/0!", "n/a", "3"])
def test_a_slip_in_the_first_board_is_named(slip):
    with pytest.raises(InputError, match=r"breaks at board 1 \(line 1\)"):
        replay.parse(slip + LOGS["commas"][1:])


def test_a_slip_in_the_last_board_is_not_dropped():
    with pytest.raises(InputError, match="breaks at board 41"):
        replay.parse(LOGS["commas"].rpartition(",")[0])


def test_a_move_that_the_boards_deny_is_refused():
    wrong = Direction((GAME.moves[20] + 2) % 4).label
    written = log(lambda board, number, move: f"{flat(board)},{wrong if number == 20 else move}")
    with pytest.raises(InputError, match=f"board 22 .* given as {wrong}, but the boards show"):
        replay.parse(written)


def test_a_log_may_hold_one_game_after_another():
    games = [played(load_agent("random", seed=1), seed=seed) for seed in (1, 2)]
    written = "\n".join(flat(board) for game in games for board in game.boards)
    with pytest.raises(replay.SeveralGamesError):
        replay.parse(written)
    assert replay.parse(written, 2).boards == games[1].boards


@pytest.mark.parametrize(
    "text", [str(GAME.board), str(GAME.board) + " 2", GAME.board.line, "1 2 3\n4 5 6", "", "[]"]
)
def test_one_board_or_none_is_no_log(text):
    assert not replay.is_replay(text)


def test_a_saved_state_may_follow_its_key_and_tiles_may_be_objects():
    objects = tile_objects(GAME.board)
    state = json.dumps({"grid": {"size": 4, "cells": list(zip(*objects, strict=True))}})
    for text in (f"gameState\t{state}", f'"gameState": {state}', json.dumps(objects)):
        assert Board.parse(text) == GAME.board
    assert Board.parse(json.dumps(list(zip(*objects, strict=True)))) == GAME.board
