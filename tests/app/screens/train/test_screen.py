import pytest

from tui2048.agents.models.file import read_info
from tui2048.agents.training import presets
from tui2048.storage import settings

from helpers import SMALL, row, wait_until


@pytest.fixture(autouse=True)
def model_path(home, monkeypatch):
    monkeypatch.setitem(presets.built_in(), "default", {"network": SMALL, "minutes": 60})
    return home / "models" / "ntuple-1.safetensors"


async def test_t_starts_and_stops_training_while_play_goes_on(running, play, model_path):
    async with running(play(row(2, 2))) as app:
        assert "Training" not in app.text
        await app.press("t")
        await app.until(lambda: app.app.lab.curve)
        await app.shows("Training")
        await app.press("left", "t")
        await app.until(lambda: app.notices)
        assert ("Saved ntuple-1" in app.notices[0], "Training" in app.text) == (True, False)
        assert app.screen.game.score == 4
        games = read_info(model_path).total_games
        await app.press("t")
        await app.until(lambda: app.app.lab.progress and app.app.lab.progress.games)
    # Quitting saves the run, which went on with the same model.
    wait_until(lambda: read_info(model_path).total_games > games > 0)


async def test_a_run_is_watched_paused_and_used_for_hints(running, play):
    async with running(play()) as app:
        lab = app.app.lab
        await app.press("8", "t")
        await app.until(lambda: app.page.match and app.page.match.views[0].moves > 3)
        assert all(text in app.text for text in ("moves/s", "└─", "%", "The weights at play"))
        await app.press("space")
        await app.shows("paused")
        await app.pilot.pause(0.6)
        moves = lab.progress.moves
        await app.pilot.pause(0.6)
        assert lab.progress.moves == moves
        await app.press("h")
        await app.until(lambda: settings.chosen_model("2048") == "ntuple-1")
        await app.press("1", "space")
        await app.shows("ntuple-1, depth")


async def test_a_preset_is_picked_and_one_that_cant_run_says_why(running, play, monkeypatch):
    monkeypatch.setattr("tui2048.agents.machine.memory.free_memory", lambda: 1000)
    async with running(play()) as app:
        await app.press("8", "p", "end", "enter")
        await app.shows("mcts-ntuple-rollouts:")
        await app.press("t")
        await app.until(lambda: app.notices)
        assert ("GiB of memory" in app.notices[0], app.app.lab.is_busy) == (True, False)


async def test_h_is_not_lost_by_leaving_while_the_model_is_saved(running, play):
    async with running(play()) as app:
        await app.press("t")
        await app.shows("The computer is learning to play")
        await app.until(lambda: app.app.lab.curve)
        await app.press("8")
        app.page.action_use()
        app.app.action_go("play")
        await app.until(lambda: settings.chosen_model("2048") == "ntuple-1")
        await app.press("space")
        await app.shows("Hint from ntuple-1")
        assert "To go back to the coach" in app.words
