import gc
import json
import logging
import os
import shutil
import subprocess
import sys
from dataclasses import dataclass
from importlib.util import find_spec

import pytest
from hypothesis import settings

# As the program does, and before numpy loads: its threads would only wait for each other.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

from tui2048.agents.dqn.recipe import DqnRecipe
from tui2048.agents.ntuple.recipe import NTupleRecipe
from tui2048.agents.tables import solver
from tui2048.agents.training.driver import Training
from tui2048.cli import main

from helpers import SMALL, SMALL_DQN, SMALL_ENDGAME

# Compiling kernels makes millions of objects, which Python would otherwise check far too often.
gc.set_threshold(50_000)

# Seeded, and without deadlines: the first call of a kernel compiles it.
settings.register_profile("tui2048", deadline=None, derandomize=True, database=None)
settings.load_profile("tui2048")

# PyTorch can be 3 GB, so `make test` leaves it out. The tests marked `torch` are then skipped.
HAS_TORCH = find_spec("torch") is not None
collect_ignore = [] if HAS_TORCH else ["agents/dqn"]


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    for item in items:
        if "small_dqn" in item.fixturenames:
            item.add_marker(pytest.mark.torch)
        if item.get_closest_marker("torch") and not HAS_TORCH:
            item.add_marker(pytest.mark.skip(reason="needs the dqn extra"))


@pytest.fixture(autouse=True, scope="session")
def no_real_home(tmp_path_factory):
    """Fixtures that outlast a test must not touch the user's own data directory either."""
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("TUI2048_HOME", str(tmp_path_factory.mktemp("shared-home")))
        yield


@pytest.fixture(autouse=True)
def home(tmp_path, monkeypatch):
    """A data directory that does not exist yet."""
    folder = tmp_path / "home"
    monkeypatch.setenv("TUI2048_HOME", str(folder))
    monkeypatch.setattr(logging.getLogger("tui2048"), "handlers", [])
    return folder


@pytest.fixture(scope="session")
def small_model(tmp_path_factory):
    """The path of a small network after 2,500 games."""
    path = tmp_path_factory.mktemp("models") / "small.safetensors"
    run = Training(NTupleRecipe(network=SMALL, games=2500), path, seed=1)
    run.start()
    run.wait()
    return path


@pytest.fixture(scope="session")
def small_dqn(tmp_path_factory):
    """The path of a small DQN after 300 steps."""
    path = tmp_path_factory.mktemp("models") / "tiny.safetensors"
    run = Training(DqnRecipe(**SMALL_DQN, steps=300), path, seed=1)
    run.start()
    run.wait()
    return path


@dataclass
class Result:
    status: int
    out: str
    err: str

    @property
    def json(self):
        assert self.status == 0, self.err
        return json.loads(self.out)


@pytest.fixture
def run(capsys):
    """Run a command in this process."""

    def run(*arguments):
        status = main([str(argument) for argument in arguments])
        return Result(status, *capsys.readouterr())

    return run


@pytest.fixture
def start():
    """Start a command in a process of its own."""
    started = []

    def start(*arguments, **options):
        pipes = dict.fromkeys(("stdin", "stdout", "stderr"), subprocess.PIPE)
        command = [sys.executable, "-Im", "tui2048", *map(str, arguments)]
        started.append(subprocess.Popen(command, **{**pipes, "text": True, **options}))
        return started[-1]

    yield start
    for process in started:
        with process:
            process.kill()


@pytest.fixture
def mine(home, small_model):
    """A model of the user's, named mine."""
    (home / "models").mkdir(parents=True)
    return shutil.copy(small_model, home / "models" / "mine.safetensors")


@pytest.fixture(scope="session")
def endgame_table(tmp_path_factory):
    """The path of the whole table of `SMALL_ENDGAME`."""
    folder = tmp_path_factory.mktemp("tables")
    solver.solve(SMALL_ENDGAME.problem, folder / "work", path := folder / "endgame.table")
    return path
