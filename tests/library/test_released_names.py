"""Whatever a program could import from a release, it can import from this one."""

from importlib import import_module
from pathlib import Path

import pytest

from tui2048.moved import MOVED

LINES = Path(__file__).with_name("released.txt").read_text().splitlines()[1:]
NEED_TORCH = {"tui2048.agents.dqn.learner", "tui2048.agents.dqn.torch_network"}


@pytest.mark.parametrize("needs_torch", [False, pytest.param(True, marks=pytest.mark.torch)])
def test_every_released_name_is_still_there(needs_torch):
    missing = [
        f"{module}.{name}"
        for module, *names in map(str.split, LINES)
        if (module in NEED_TORCH) == needs_torch
        for name in names
        if not hasattr(import_module(module), name)
    ]
    assert missing == []


def test_an_old_name_gives_the_very_module_that_moved():
    for old, new in MOVED.items():
        assert import_module(old) is import_module(new)
