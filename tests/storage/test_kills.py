"""A process that does nothing but save is killed, again and again."""

import random
import subprocess
import sys
import time

import numpy as np

from tui2048 import Game
from tui2048.agents.models.file import ModelFile
from tui2048.storage.saves import SavedGame
from tui2048.storage.store import MODELS

SAVE_GAMES = """
from tui2048 import Game
from tui2048.storage.saves import SavedGame

saved = SavedGame(Game(seed=1))
game = saved.game
while True:
    game.notes.hints += 1
    if game.move_count < 60:
        game.move(game.board.legal_moves[0])
    assert saved.save().result()
    print(game.notes.hints, flush=True)
"""

SAVE_MODELS = """
import itertools
import numpy as np
from tui2048.agents.models.file import ArraySource, write_model
from tui2048.agents.models.info import ModelInfo
from tui2048.agents.ntuple.recipe import NTupleRecipe
from tui2048.storage import catalogue

claim = catalogue.claim_existing("mine")
for games in itertools.count(1):
    weights = ArraySource.of(np.full(16**5, games, np.float32))
    write_model(claim.path, ModelInfo(NTupleRecipe(network="01234"), games), {"weights": weights})
    print(games, flush=True)
"""


def kill_while_saving(script, moments):
    """Gives the number of the last save that was reported as done."""
    command = [sys.executable, "-Ic", script]
    with subprocess.Popen(command, stdout=subprocess.PIPE) as process:
        first = process.stdout.readline()
        time.sleep(moments.random() * 0.05)
        process.kill()
        return int((first + process.stdout.read()).split()[-1])


def test_the_last_good_game_loads_and_leftovers_are_cleared(home, caplog):
    moments = random.Random(1)
    for _ in range(8):
        done = kill_while_saving(SAVE_GAMES, moments)
        saved = SavedGame(Game(seed=2))
        saved.close()
        assert saved.game.seed == 1
        assert saved.game.notes.hints in (done, done + 1)
        assert not list(home.rglob("*.tmp"))
    assert not caplog.text


def test_the_last_good_model_loads_and_leftovers_are_cleared(home, mine):
    moments, leftovers = random.Random(1), 0
    for _ in range(5):
        done = kill_while_saving(SAVE_MODELS, moments)
        with ModelFile(mine) as model:
            assert model.info.total_games in (done, done + 1)
            assert np.all(model.array("weights") == model.info.total_games)
        leftovers += len(list(home.rglob("*.tmp")))
        MODELS.claim("another").lock.release()
        assert not list(home.rglob("*.tmp"))
    assert leftovers
