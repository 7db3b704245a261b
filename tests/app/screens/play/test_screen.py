import shutil
import threading
from datetime import date

import pytest
from textual.widgets import OptionList

from tui2048 import Agent, Analysis, Board, Direction, Game, Limit
from tui2048.roster.choice import AgentChoice
from tui2048.storage import puzzles

from helpers import (
    RISKY,
    TRAP,
    WIN_AND_LOSE,
    ending_with,
    no_control_codes_on_windows,
    put_away,
    row,
    wait_until,
)


@pytest.mark.parametrize("keys", [("up", "right", "down", "left"), "wdsa", "kljh"])
async def test_each_set_of_keys_plays_the_librarys_game(running, play, keys):
    expected = Game(seed=1)
    for direction in [*Direction] * 2:
        expected.move(direction)
    async with running(play()) as app:
        await app.press(*keys, *keys)
        assert (app.screen.game.board, app.screen.game.moves) == (expected.board, expected.moves)
        assert app.screen.scores.score == expected.score


async def test_a_blocked_move_is_not_counted_and_leaves_no_undo_step(running, play):
    async with running(play(row(2, 4))) as app:
        await app.press("down", "u", "left", "up")
        assert (app.screen.game.board, app.screen.game.move_count) == (row(2, 4), 0)


async def test_undo_then_the_same_move_brings_the_same_spawn(running, play):
    async with running(play(row(2, 2))) as app:
        await app.press("left")
        first = app.screen.game.board
        await app.press("u", "left")
        assert app.screen.game.board == first


@pytest.mark.parametrize("size", [(80, 24), (72, 20), (40, 14)])
async def test_the_largest_tiles_fit_their_cells(running, play, size):
    async with running(play(row(32768, 32768, 131072, 131072)), size) as app:
        await app.press("left")
        await app.shows("65536 131072 131072")


async def test_a_hint_shows_every_legal_move_and_enter_plays_the_best(running, play):
    async with running(play(TRAP, AgentChoice(limit=Limit(2)))) as app:
        await app.press("space")
        await app.until(lambda: app.screen.hints.advice)
        for shown in (
            "↑ up",
            "100% risk",
            "blocked",
            "any new tile",
            "coach-2048, depth 2",
        ):
            assert shown in app.text
        await app.press("enter")
        assert (app.screen.game.moves, app.screen.hints.advice) == ((Direction.UP,), None)
        assert app.screen.game.notes.hints == 1


async def test_enter_without_a_hint_asks_for_one_and_plays_it(running, play):
    async with running(play(row(2, 2))) as app:
        await app.press("enter")
        await app.until(lambda: app.screen.game.move_count)
        assert app.screen.game.score == 4


async def test_2584_has_hints_with_odds(running, play):
    async with running(play(choice=AgentChoice(limit=Limit(2)), variant="2584")) as app:
        await app.press("space")
        await app.shows("rollouts.")
        assert "Playing fast, coach-2584" in app.words
        assert app.screen.hints.rollouts.moves[app.screen.hints.advice.move] > 0.9


async def test_a_move_cancels_a_hint_that_is_being_worked_out_off_the_ui_thread(
    running, play, monkeypatch
):
    class Endless(Agent):
        name, threads, cancelled = "endless", set(), False

        def prepare(self, variant):
            pass

        def analyse(self, board, stop=None):
            self.threads.add(threading.current_thread())
            wait_until(stop.is_set)
            Endless.cancelled = True
            return Analysis.of(board, [1, 2, 3, 4])

    monkeypatch.setattr("tui2048.teaching.hints.judge.build_agent", lambda *_, **__: Endless())
    async with running(play(row(2, 2))) as app:
        await app.press("enter")
        await app.until(lambda: Endless.threads)
        # Which one it says depends on whether the agent was ready before the key came.
        assert "Loading the coach" in app.text or "Thinking…" in app.text
        await app.press("down")
        await app.until(lambda: Endless.cancelled)
        assert (app.screen.hints.advice, app.screen.game.moves) == (None, (Direction.DOWN,))
        assert threading.current_thread() not in Endless.threads


async def test_a_hint_that_fails_says_why_and_play_goes_on(running, play):
    async with running(play(row(2, 2), AgentChoice("ntuple", "nobody"))) as app:
        await app.press("space")
        await app.until(lambda: app.notices)
        await app.press("left")
        assert "'nobody'" in app.notices[0]
        assert app.screen.game.score == 4


async def test_the_win_is_told_once_even_across_undo_and_a_restart(running, play):
    async with running(play(row(1024, 1024))) as app:
        await app.press("left")
        assert "You win! You made 2048" in app.text
        await app.press("g", "u", "left", "down", "right")
        assert (app.page, app.screen.game.move_count) == (app.screen, 3)
    async with running(play()) as app:
        await app.press("up")
        assert (app.screen.game.move_count, "You win" in app.text) == (4, False)


async def test_the_coach_never_faults_its_own_hint(running, play):
    async with running(play("0 8 2 2/8 32 16 2/8 128 512 32/1024 4 256 2", AgentChoice())) as app:
        await app.press("c", "space")
        await app.shows("Hint:")
        move = app.screen.hints.advice.move
        await app.press("enter")
        await app.shows(f"{move.label}: Best")


async def test_a_take_back_works_once_the_game_is_over(running, play):
    async with running(play("4 8 2 2/4 32 16 8/16 128 512 32/1024 4 256 2")) as app:
        await app.press("c", "d")
        await app.shows("Game over")
        assert "512" in app.text
        await app.press("b")
        await app.until(lambda: not app.screen.game.move_count)


async def test_risk_stands_beside_the_chance_and_a_blocked_move_has_words(running, play):
    async with running(play(TRAP, AgentChoice())) as app:
        await app.press("left")
        assert "Nothing can slide left" in app.text
        await app.press("space")
        await app.shows("Hint:")
        (line,) = (line for line in app.text.splitlines() if "→ right" in line)
        assert (" 0%" in line, "100% risk" in line) == (True, True)


async def test_2048_made_by_the_last_move_is_a_win(running, play):
    async with running(play(WIN_AND_LOSE)) as app:
        await app.press("left")
        assert "Game over, and you won" in app.text


async def test_a_loss_shows_at_once_and_can_be_undone(running, play):
    async with running(play(TRAP)) as app:
        await app.press("right")
        assert "Game over" in app.text
        await app.press("u")
        assert "Game over" not in app.text


async def test_a_new_game_asks_first_and_keeps_the_best_score(running, play, home):
    async with running(play()) as app:
        await app.press(*"wdsa" * 2, "n")
        old = app.screen.game
        assert "Start a new game?" in app.text
        await app.press("n")
        assert app.screen.game is old
        await app.press("n", "y")
        assert (app.screen.game.move_count, app.screen.saved.best) == (0, old.score)
    assert len(list(home.glob("records/*.json"))) == 1


async def test_help_opens_and_takes_no_moves(running, play):
    async with running(play()) as app:
        await app.press("question_mark", "w", "a")
        assert "Ask for a hint" in app.text
        await app.press("escape")
        assert (app.app.screen, app.screen.game.move_count) == (app.screen, 0)


async def test_a_damaged_save_is_reported_in_the_app(running, play, home):
    (home / "playing" / "2048").mkdir(parents=True)
    (home / "playing" / "2048" / "[old].json").write_text("{")
    async with running(play()) as app:
        assert "set aside" in app.notices[0]


async def test_redo_plays_the_undone_moves_again(running, play):
    async with running(play()) as app:
        await app.press(*"wdsa")
        end = app.screen.game.board
        await app.press(*"uuuuu", *"rrrrr")
        assert (app.screen.game.board, app.screen.game.notes.undos) == (end, 4)


async def test_the_ending_is_true_to_the_record_and_v_opens_the_review(running, play):
    async with running(play(TRAP)) as app:
        await app.press("space")
        await app.until(lambda: app.screen.hints.advice)
        await app.press("up", "u", "right")
        assert "Score 0 · 1 move · 0:0" in app.words
        await app.press("v")
        await app.shows("Blunders 1")


async def test_the_endings_buttons_can_be_clicked(running, play):
    async with running(play(TRAP)) as app:
        await app.press("right")
        await app.shows("Game over")
        await app.pilot.pause(0.3)  # The banner moves onto the board a moment after it opens.
        await app.pilot.click("Button:last-of-type")
        await app.until(lambda: not app.screen.game.from_position)
        assert app.page is app.screen


async def test_the_daily_game_is_todays(running, play):
    async with running(play()) as app:
        await app.press("y")
        assert app.screen.game.board == Game.daily().board
        assert f"Daily, {date.today()}" in app.text


async def test_live_coaching_offers_to_take_back_a_blunder(running, play):
    async with running(play(RISKY, AgentChoice())) as app:
        await app.press("c", "down")
        await app.shows("Blunder! b takes it back.")
        await app.press("b")
        assert (app.screen.game.board, app.screen.game.notes.coached) == (Board.parse(RISKY), True)
        await app.press("left")
        await app.shows("left: Best")
    assert [puzzle.board for puzzle in puzzles.load("2048")] == [Board.parse(RISKY)]


async def test_the_palette_reaches_every_key_and_runs_one(running, play):
    async with running(play(row(2, 2))) as app:
        titles = {command.title for command in app.app.get_system_commands(app.screen)}
        assert titles >= {"Undo", "Take back", "Move left", "Go to Train AI", "Theme: light"}
        await app.press("ctrl+p", *"move left")
        await app.until(lambda: app.page.query_one(OptionList).highlighted == 0)
        await app.pilot.pause(0.5)
        await app.press("enter")
        await app.until(lambda: app.screen.game.score == 4)


@no_control_codes_on_windows
async def test_a_model_file_named_like_markup_is_shown_as_named(
    running, play, small_model, tmp_path
):
    path = shutil.copy(small_model, tmp_path / "[b]\x1bx[")
    async with running(play(choice=AgentChoice(None, str(path), Limit(1)))) as app:
        await app.press("space")
        await app.shows(r"[b]\x1bx[, depth 1")
        assert "\x1b" not in app.text


async def test_a_hint_survives_coaching_that_is_turned_on_in_the_same_batch(running, play):
    async with running(play(TRAP)) as app:
        app.screen.action_coaching()
        app.screen.action_hint()
        await app.shows("Hint:")


async def test_a_last_board_that_no_table_has_offers_the_solve(running, play):
    snake = "16384 8192 4096 2048/1024 512 64 8/32 16 4 2/2 0 0 4"
    async with running(play(snake, AgentChoice())) as app:
        await app.press("space")
        await app.shows("solves it")
        assert "%" not in app.screen.panel.render().plain.split("\n")[1]


async def test_a_change_of_level_is_announced_and_the_next_hint_goes_by_it(running, play):
    put_away(ending_with(512))
    put_away(ending_with(512))
    async with running(play(choice=AgentChoice())) as app:
        await app.press("space")
        await app.shows("Your chance of 1024")
        assert app.notices == []
        app.screen.begin(ending_with(256))
        app.screen.begin(Game())
        await app.press("space")
        await app.shows("Your chance of 512")
        assert "Your level is now 512, and your target is 512." in app.notices[0]
