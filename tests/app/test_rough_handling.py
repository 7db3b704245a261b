"""Keys that come in bursts, as over a slow link, and terminals of any size."""

import os
import random
import shutil

import pytest
from textual import events
from textual.widgets import Button

from tui2048 import load_agent
from tui2048.app.screens.learn.endgame import EndgameScreen
from tui2048.app.screens.play.screen import PlayScreen
from tui2048.app.widgets.top_bar import PLACES
from tui2048.roster.choice import AgentChoice

from helpers import SMALL_ENDGAME, lost, played, put_away

#: All but those that quit, or that start minutes of training or solving.
KEYS = [
    *["enter", "escape", "up", "down", "left", "right", "space"] * 3,
    *["tab", "pagedown", "pageup", "home", "end", "backspace", "ctrl+p", "question_mark"],
    *"abcdefinoprsuy123456789",
]
GREEDY = AgentChoice("greedy")
#: Set FUZZ_SEED for a longer run on other keys.
SEED = os.environ.get("FUZZ_SEED", "")
ROUNDS = 40 if SEED else 3
SIZES = [(80, 24), (160, 50), (8, 24), (30, 4), (1, 1), (50, 16)]


async def burst(app, keys):
    """Unlike `press`, it does not wait for a key's effect before the next. A point is clicked."""
    for key in keys:
        if isinstance(key, str):
            app.app.post_message(events.Key(key, key if len(key) == 1 else None))
            continue
        for event in (events.MouseDown, events.MouseUp):
            app.app.post_message(event(None, *key, 0, 0, 1, False, False, False))
    await app.pilot.pause()
    await app.pilot.pause()


@pytest.mark.parametrize(
    ("before", "keys"),
    [(["7", "a"], ["enter"] * 3), (["ctrl+p"], ["down", *["enter"] * 3]), (["n"], ["y", "y", "n"])],
)
async def test_a_dialog_is_closed_once_however_often_it_is_told(running, play, before, keys):
    async with running(play()) as app:
        await app.press(*before)
        await app.pilot.pause(0.2)
        await burst(app, keys)
        assert app.screen in app.app.screen_stack


@pytest.mark.parametrize("button", ["Yes", "No"])
@pytest.mark.parametrize("clicks_first", [True, False])
async def test_a_click_and_a_key_at_once_close_only_the_dialog(running, play, button, clicks_first):
    async with running(play()) as app:
        await app.press("n")
        await app.pilot.pause(0.2)
        (place,) = (
            one.region.offset for one in app.app.screen.query(Button) if button in str(one.label)
        )
        await burst(app, [place, "enter"] if clicks_first else ["escape", place, place])
        await app.pilot.pause(0.2)
        assert [type(screen) for screen in app.app.screen_stack[1:]] == [PlayScreen]


async def test_a_list_can_be_paged_in_the_narrowest_terminal(running, play):
    async with running(play()) as app:
        await app.pilot.resize_terminal(8, 24)
        await app.press("9", "pagedown", "pageup", "escape")
        assert app.page is app.screen


@pytest.mark.parametrize("place", PLACES)
async def test_no_burst_of_keys_and_resizes_crashes_a_screen(running, play, place, monkeypatch):
    monkeypatch.setattr("tui2048.app.shell.Shell.action_train", lambda _: None)
    monkeypatch.setattr("tui2048.app.screens.watch.screen.every_choice", lambda *_: [GREEDY])
    put_away(lost())
    put_away(played(load_agent("greedy"), 20))
    chance = random.Random(f"{place}{SEED}")
    async with running(play()) as app:
        for _ in range(ROUNDS):
            if not app.app.screen.is_modal:
                await app.app.run_action(f"go({place!r})")
            if chance.random() < 0.3:
                await app.pilot.resize_terminal(*chance.choice(SIZES))
            width, height = app.app.size
            clicks = [(chance.randrange(width), chance.randrange(height)) for _ in range(30)]
            await burst(app, chance.choices([*KEYS, *clicks], k=chance.randint(2, 6)))
        assert app.app.is_running and app.app.return_code is None
        assert len(app.app.screen_stack) > 1


async def test_nor_the_endgame_trainer(running, home, endgame_table):
    (home / "tables").mkdir(parents=True)
    shutil.copy(endgame_table, home / "tables")
    chance = random.Random(SEED)
    keys = [key for key in KEYS if key != "escape" and not key.isdecimal()]
    async with running(lambda: EndgameScreen(SMALL_ENDGAME)) as app:
        for _ in range(3 * ROUNDS):
            if chance.random() < 0.3:
                await app.pilot.resize_terminal(*chance.choice(SIZES))
            await burst(app, chance.choices(keys, k=chance.randint(2, 6)))
            if app.app.screen.is_modal:
                await app.press("escape")
        assert app.app.is_running and app.app.return_code is None
