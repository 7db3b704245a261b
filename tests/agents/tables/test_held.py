"""Pruned tables as one index in memory."""

from pathlib import Path

import numpy as np

from tui2048 import assets
from tui2048.agents.tables import held
from tui2048.agents.tables.file import TableFile
from tui2048.agents.tables.layer_kernels import ILLEGAL


def test_an_index_that_starts_too_small_still_holds_every_position(monkeypatch):
    monkeypatch.setattr(held, "_INDEX_ROOM", 0.9)
    with TableFile(Path(assets.__file__).with_name("block-128.table")) as table:
        entries = held.hold([table]).entries
        assert np.count_nonzero(entries["key"] != ILLEGAL) == table.count
