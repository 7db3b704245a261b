"""A settings file as a person edits it."""

import json

import pytest

from tui2048.storage import settings


@pytest.fixture
def edit(home):
    def edit(**fields):
        settings.store(theme="light")
        stored = json.loads((home / "settings.json").read_text())
        (home / "settings.json").write_text(json.dumps(stored | fields))

    return edit


def test_numbers_and_their_texts_are_read_alike(edit, caplog):
    edit(level=512, variant=2584, think_ms="50", large_spawn=0, animation="off", goal=None)
    wanted = {"level": "512", "variant": "2584", "think_ms": 50, "large_spawn": 0}
    assert settings.load() == settings.Settings("light", animation=False, **wanted)
    assert not caplog.text


@pytest.mark.parametrize(
    "fields",
    [{"level": 500}, {"think_ms": -1}, {"size": [4]}, {"goal": 3}, {"keys": []}, {"models": 7}],
    ids=str,
)
def test_a_bad_value_costs_only_its_own_setting(edit, home, caplog, fields):
    edit(keyboard="dvorak", **fields)
    assert settings.load() == settings.Settings("light", keyboard="dvorak")
    assert settings.chosen_models() == {}
    assert f"'{next(iter(fields))}' is passed over" in caplog.text
    settings.store(details=True)
    assert json.loads((home / "settings.json").read_text()).items() >= fields.items()
