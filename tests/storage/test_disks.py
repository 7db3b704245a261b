"""A real disk that fills up or turns read-only: a small tmpfs in a mount namespace of its own."""

import shutil
import subprocess
from contextlib import suppress
from pathlib import Path

import pytest

from tui2048 import Direction, Game
from tui2048.storage import settings
from tui2048.storage.saves import SavedGame

MOUNT = 'mount -t tmpfs -o size=8m disk "$0" && echo && read _ && mount -o remount,ro "$0" && echo'


class Disk:
    def __init__(self, keeper, folder):
        self._keeper, self.path = keeper, Path(f"/proc/{keeper.pid}/root{folder}")

    def fill(self):
        with suppress(OSError), (self.path / "filler").open("wb", buffering=0) as filler:
            while True:
                filler.write(bytes(4096))

    def lock(self):
        print(file=self._keeper.stdin, flush=True)
        assert self._keeper.stdout.readline()


@pytest.fixture
def disk(tmp_path, monkeypatch):
    if not shutil.which("unshare"):
        pytest.skip("needs Linux namespaces")
    command = ["unshare", "-rm", "sh", "-c", f"{MOUNT} && read _", tmp_path]
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE}
    with subprocess.Popen(command, text=True, **pipes) as keeper:
        if not keeper.stdout.readline():
            pytest.skip("this system lets no user mount a tmpfs")
        disk = Disk(keeper, tmp_path)
        monkeypatch.setenv("TUI2048_HOME", str(disk.path))
        yield disk


TROUBLES = pytest.mark.parametrize(
    ("spoil", "cause"),
    [(Disk.fill, "No space left on device"), (Disk.lock, "Read-only file system")],
    ids=["full", "read-only"],
)


def play(moves):
    saved = SavedGame(Game(seed=1))
    for number in range(moves):
        saved.game.move(Direction(number % 4))
        saved.save().result()
    saved.close()
    return saved.game


@TROUBLES
def test_the_game_goes_on_and_its_old_save_stays_whole(disk, caplog, spoil, cause):
    before = play(20)
    spoil(disk)
    after = play(20)
    assert after.move_count > before.move_count
    assert after.moves[: before.move_count] == before.moves
    assert caplog.text.count(f"Can't save the game: {cause}") == 1
    assert play(0).record() == before.record()


def test_saving_takes_up_again_once_there_is_room(disk):
    saved = SavedGame(Game(seed=1))
    saved.flush()
    disk.fill()
    saved.game.move(saved.game.board.legal_moves[0])
    assert not saved.save().result()
    (disk.path / "filler").unlink()
    saved.close()
    assert play(0).move_count == 1


@TROUBLES
def test_training_says_why_and_the_old_model_stays_whole(disk, run, small_model, spoil, cause):
    path = Path(run("models", "import", small_model, "--json").json["path"])
    spoil(disk)
    result = run("train", "--resume", "--games", 5)
    assert (result.status, cause in result.err.splitlines()[-1]) == (1, True)
    assert path.read_bytes() == small_model.read_bytes()
    assert not list(disk.path.rglob("*.tmp"))


@TROUBLES
def test_the_old_settings_stay_whole(disk, run, spoil, cause):
    settings.store(theme="light")
    spoil(disk)
    result = run("models", "use", "dqn-2048")
    assert (result.status, cause in result.err) == (1, True)
    assert settings.load().theme == "light"
