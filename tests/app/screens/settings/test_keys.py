"""Other keyboards, Caps Lock, and keys of one's own."""

import pytest

from tui2048 import Direction
from tui2048.app.keymap import Keymap
from tui2048.storage import settings

MIDDLE = "0 0 0 0 / 0 2 0 0 / 0 0 4 0 / 0 0 0 0"


@pytest.mark.parametrize(
    ("keyboard", "left", "undo"),
    [("qwerty", "A", "U"), ("qwerty", "ф", "Г"), ("azerty", "q", "u"), ("dvorak", "a", "u")],
)
async def test_left_and_undo_work(running, play, keyboard, left, undo):
    settings.store(keyboard=keyboard)
    async with running(play(MIDDLE)) as app:
        await app.press(left)
        assert app.screen.game.moves == (Direction.LEFT,)
        await app.press(undo)
        assert (app.screen.game.moves, app.app.is_running) == ((), True)


async def test_a_chosen_key_works_and_is_the_one_shown(running, play):
    settings.store(keys={"u": "z"})
    async with running(play(MIDDLE)) as app:
        await app.press("left", "left", "u")
        assert ("z Undo" in app.words, app.screen.game.notes.undos) == (True, 0)
        await app.press("z")
        assert app.screen.game.notes.undos == 1


def test_a_key_in_use_is_swapped_and_a_fixed_one_is_refused():
    assert Keymap().rebound("u", "R") == {"u": "r", "r": "u"}
    assert [Keymap().rebound("u", key) for key in ("enter", "3", "ctrl+p")] == [None] * 3


@pytest.mark.parametrize("keyboard", settings.KEYBOARDS)
def test_every_job_keeps_a_key_of_its_own(keyboard):
    keymap, letters = Keymap(keyboard), "wasdkhjlurcbvnytpxeiofgq"
    assert "".join(keymap.meaning(keymap.pressed_for(each)) for each in letters) == letters
