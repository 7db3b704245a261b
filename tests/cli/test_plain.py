"""`play --plain`, through pipes."""

from tui2048.services.lookalikes import HANDLER

from helpers import TRAP


def plain(start, typed, *flags):
    process = start("play", "--plain", "--seed", 1, "--agent", "greedy", *flags)
    out, err = process.communicate(typed)
    assert (process.returncode, err, out.isascii(), "\x1b" in out) == (0, "", True, False)
    return out


def test_each_move_is_said_in_words_and_the_game_is_kept(start):
    out = plain(start, "up\nLEFT\nundo\nredo\nsideways\n", "--board", "2 2 0 0" + "/0 0 0 0" * 3)
    for words in (
        "Row 1: 2, 2, blank, blank.",
        "Nothing can slide up.",
        "Left: 2 and 2 made 4. A new ",
        "Took back left.",
        "'sideways' is no move or command",
    ):
        assert words in out
    out, _ = start("play", "--plain").communicate("")
    assert "Score 4 after 1 move." in out


def test_it_has_hints_and_says_when_the_game_is_over(start):
    out = plain(start, "hint\nright\nleft\nquit\nundo\n", "--board", TRAP)
    for words in ("Hint: up.", "100% risk", "Game over", "The game is over. Type undo or new."):
        assert words in out
    assert "Took back" not in out


def test_what_an_encoding_lacks_becomes_one_lookalike():
    assert "╭─█▀ ← 4×4 é".encode("ascii", HANDLER) == b"+-## < 4x4 e"


def test_a_hint_that_runs_out_of_memory_ends_no_game(run, monkeypatch):
    def fail(*_):
        raise MemoryError

    lines = iter(["hint", "left right", ""])
    monkeypatch.setattr("tui2048.cli.plain._next_line", lambda: next(lines))
    monkeypatch.setattr("tui2048.cli.plain.Tutor", fail)
    result = run("play", "--plain", "--seed", 1)
    assert (result.status, "memory" in result.out, "after 2 moves" in result.out) == (0, True, True)
