import json
import shutil
import subprocess
import sys
from dataclasses import dataclass

import pytest

from tui2048.cli import main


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
