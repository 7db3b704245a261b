"""`play --plain`, through pipes."""

from tui2048.display.lookalikes import HANDLER
from tui2048.storage import settings

from helpers import RISKY, TRAP, ending_with, put_away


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
    monkeypatch.setattr("tui2048.teaching.hints.judge.Judge.advise", fail)
    result = run("play", "--plain", "--seed", 1)
    assert (result.status, "memory" in result.out, "after 2 moves" in result.out) == (0, True, True)


def typed(run, monkeypatch, *lines):
    waiting = iter([*lines, ""])
    monkeypatch.setattr("tui2048.cli.plain._next_line", lambda: next(waiting))
    return run("play", "--plain", "--seed", 1).out


def test_each_game_is_hinted_at_the_level_that_the_last_one_left(run, monkeypatch):
    for _ in range(2):
        put_away(ending_with(256))
    first, lost, last = typed(run, monkeypatch, "h n", "w a s d " * 300, "n h").split("New game.")
    assert "Your chance of 1024" in first and "Game over" in lost
    assert "Your level is now 512" in last and "Your chance of 512" in last


def test_the_hint_agent_of_the_settings_gives_the_hints(run, monkeypatch):
    settings.store(hint_agent="greedy")
    assert "Grades: " in typed(run, monkeypatch, "hint")


def test_a_mistake_is_held_back_once_and_the_answer_is_not_given(start):
    process = start("play", "--plain", "--coaching", "warn", "--board", RISKY)
    warning, played = process.communicate("down\ndown\n")[0].split("Wait! ")[1].split("Down: ")
    assert warning.startswith("Down pulls your 512 away from your 1024.")
    assert ("left" in warning.lower(), "after 1 move" in played) == (False, True)


def test_grades_name_the_better_move_only_when_asked(start):
    process = start("play", "--plain", "--board", RISKY)
    graded, explained = process.communicate("grades down explain\n")[0].split("Blunder: ")
    assert "Grade: blunder. Down pulls your 512 away from your 1024. Type explain" in graded
    assert ("Left keeps them together" in explained, settings.load().coaching) == (True, "grades")


def test_warnings_are_offered_once_and_the_first_hint_is_called_an_aid(start):
    out = plain(start, "right undo right new hint hint\n", "--board", TRAP)
    assert (out.count("Type warn."), out.count("now counts as aided")) == (1, 1)
