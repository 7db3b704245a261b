"""Whatever a program could import from a release, it can import from this one."""

from importlib import import_module
from pathlib import Path

from tui2048.moved import MOVED

LINES = Path(__file__).with_name("released.txt").read_text().splitlines()[1:]


def test_every_released_name_is_still_there():
    modules = [(import_module(module), names) for module, *names in map(str.split, LINES)]
    missing = [(m.__name__, name) for m, names in modules for name in names if not hasattr(m, name)]
    assert missing == []


def test_an_old_name_gives_the_very_module_that_moved():
    for old, new in MOVED.items():
        assert import_module(old) is import_module(new)
