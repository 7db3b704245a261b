import threading

import pytest

from tui2048 import Agent, Analysis, Board, Direction, Game, Limit
from tui2048.agents.models.file import read_info
from tui2048.agents.training import presets
from tui2048.app.screens.play import PlayScreen
from tui2048.roster import AgentChoice
from tui2048.storage.saves import SavedGame

from helpers import SMALL, TRAP, WIN_AND_LOSE, row, wait_until

GREEDY = AgentChoice("greedy")


def play(board=None, choice=GREEDY, variant=None):
    start = Board.parse(board) if isinstance(board, str) else board
    return lambda: PlayScreen(SavedGame(Game(variant, 1, start)), choice)


@pytest.mark.parametrize("keys", [("up", "right", "down", "left"), "wdsa", "kljh"])
async def test_each_set_of_keys_plays_the_librarys_game(running, keys):
    expected = Game(seed=1)
    for direction in [*Direction] * 2:
        expected.move(direction)
    async with running(play()) as app:
        await app.press(*keys, *keys)
        assert (app.screen.game.board, app.screen.game.moves) == (expected.board, expected.moves)
        assert f"Score {expected.score} " in " ".join(app.text.split())


async def test_a_blocked_move_is_not_counted_and_leaves_no_undo_step(running):
    async with running(play(row(2, 4))) as app:
        await app.press("down", "u", "left", "up")
        assert (app.screen.game.board, app.screen.game.move_count) == (row(2, 4), 0)


async def test_undo_then_the_same_move_brings_the_same_spawn(running):
    async with running(play(row(2, 2))) as app:
        await app.press("left")
        first = app.screen.game.board
        await app.press("u", "left")
        assert app.screen.game.board == first


@pytest.mark.parametrize("size", [(80, 24), (72, 20), (40, 14)])
async def test_the_largest_tiles_fit_their_cells(running, size):
    async with running(play(row(32768, 32768, 131072, 131072)), size) as app:
        await app.press("left")
        assert "65536 131072 131072" in " ".join(app.text.split())


async def test_a_hint_shows_every_legal_move_and_enter_plays_the_best(running):
    async with running(play(TRAP, AgentChoice(limit=Limit(2)))) as app:
        await app.press("space")
        await app.until(lambda: app.screen.hint)
        for shown in ("↑ up", "best", "100% risk", "blocked", "ntuple · coach-2048", "depth 2"):
            assert shown in app.text
        await app.press("enter")
        assert (app.screen.game.moves, app.screen.hint) == ((Direction.UP,), None)
        assert app.screen.game.notes.hints == 1


async def test_enter_without_a_hint_asks_for_one_and_plays_it(running):
    async with running(play(row(2, 2))) as app:
        await app.press("enter")
        await app.until(lambda: app.screen.game.move_count)
        assert app.screen.game.score == 4


async def test_a_variant_without_a_model_gets_its_hints_from_expectimax(running):
    async with running(play(choice=AgentChoice(limit=Limit(2)), variant="2584")) as app:
        await app.press("space")
        await app.until(lambda: "expectimax" in app.text)
        assert app.screen.hint.board.variant.name == "2584"


async def test_a_move_cancels_a_hint_that_is_being_worked_out_off_the_ui_thread(
    running, monkeypatch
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

    monkeypatch.setattr(AgentChoice, "build", lambda *_: Endless())
    async with running(play(row(2, 2))) as app:
        await app.press("enter")
        await app.until(lambda: Endless.threads)
        assert "Thinking" in app.text
        await app.press("down")
        await app.until(lambda: Endless.cancelled)
        assert (app.screen.hint, app.screen.game.moves) == (None, (Direction.DOWN,))
        assert threading.current_thread() not in Endless.threads


async def test_a_hint_that_fails_says_why_and_play_goes_on(running):
    async with running(play(row(2, 2), AgentChoice("ntuple", "nobody"))) as app:
        await app.press("space")
        await app.until(lambda: app.notices)
        await app.press("left")
        assert "'nobody'" in app.notices[0]
        assert app.screen.game.score == 4


async def test_the_win_is_told_once_even_across_undo_and_a_restart(running):
    async with running(play(row(1024, 1024))) as app:
        await app.press("left", "u", "left", "down", "right")
        assert [note for note in app.notices if "You win" in note] == app.notices[:1] != []
        assert app.screen.game.move_count == 3
    async with running(play()) as app:
        await app.press("up")
        assert (app.screen.game.move_count, app.notices) == (4, [])


async def test_2048_made_by_the_last_move_is_a_win(running):
    async with running(play(WIN_AND_LOSE)) as app:
        await app.press("left")
        assert "Game over, and you won" in app.text


async def test_a_loss_shows_at_once_and_can_be_undone(running):
    async with running(play(TRAP)) as app:
        await app.press("right")
        assert "Game over." in app.text
        await app.press("u")
        assert "Game over" not in app.text


async def test_a_new_game_asks_first_and_keeps_the_best_score(running, home):
    async with running(play()) as app:
        await app.press(*"wdsa" * 2, "n")
        old = app.screen.game
        assert "Start a new game?" in app.text
        await app.press("n")
        assert app.screen.game is old
        await app.press("n", "y")
        assert (app.screen.game.move_count, app.screen.saved.best) == (0, old.score)
    assert len(list(home.glob("records/*.json"))) == 1


async def test_help_opens_and_takes_no_moves(running):
    async with running(play()) as app:
        await app.press("question_mark", "w", "a")
        assert "Ask for a hint" in app.text
        await app.press("escape")
        assert (app.app.screen, app.screen.game.move_count) == (app.screen, 0)


async def test_a_damaged_save_is_reported_in_the_app(running, home):
    (home / "playing" / "2048").mkdir(parents=True)
    (home / "playing" / "2048" / "[old].json").write_text("{")
    async with running(play()) as app:
        assert "set aside" in app.notices[0]


@pytest.fixture
def model_path(home, monkeypatch):
    monkeypatch.setitem(presets.built_in(), "default", {"network": SMALL, "minutes": 60})
    return home / "models" / "ntuple-1.safetensors"


async def test_t_starts_and_stops_training_while_play_goes_on(running, model_path):
    async with running(play(row(2, 2))) as app:
        await app.press("t")
        await app.until(lambda: "moves/s" in app.text and " 0 games" not in app.text)
        await app.press("left", "t")
        await app.until(lambda: "Saved ntuple-1" in app.text)
        assert app.screen.game.score == 4
        games = read_info(model_path).total_games
        await app.press("t")
        await app.until(lambda: "moves/s" in app.text and " 0 games" not in app.text)
    # Quitting saves the run, which went on with the same model.
    wait_until(lambda: read_info(model_path).total_games > games > 0)
