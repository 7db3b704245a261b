"""Each limit refuses in a process with little memory. `benchmarks/limits.py` times the same."""

import json
import sys

import numpy as np
import pytest
from safetensors import safe_open
from safetensors.numpy import save_file

from tui2048 import Game

from helpers import TRAP

resource = pytest.importorskip("resource")
#: macOS refuses a cap on a process's memory, so there the limits are tested without one.
CAN_CAP = sys.platform == "linux"
needs_cap = pytest.mark.skipif(not CAN_CAP, reason="It is the cap that refuses.")
#: How a game of ours starts.
OURS = b'{"format": "tui2048-game", "moves": '


def record(**fields):
    header = {"format": "tui2048-game", "format_version": 1}
    return json.dumps({**header, **Game(seed=1).record(), **fields}).encode()


def model(header, length=None):
    return (length or len(header)).to_bytes(8, "little") + header


@pytest.fixture
def refusal(start):
    def refusal(*arguments, most=10**9):
        def cap():
            resource.setrlimit(resource.RLIMIT_AS, (most, most))

        process = start(*arguments, preexec_fn=cap if CAN_CAP else None)
        _, said = process.communicate()
        assert (process.returncode, "Traceback" in said) == (2, False), said
        return said

    return refusal


@pytest.mark.parametrize(
    ("command", "make", "cause"),
    [
        ("hint", lambda: b"0 " * 10**6, "limit of 64 KiB"),
        ("hint", lambda: b"[" * 60_000, "Found"),
        ("review", lambda: record(moves="LR" * 100_001), "limited to 200,000 moves"),
        ("review", lambda: record(note="x" * (16 << 20)), "limit of 16 MiB"),
        ("review", lambda: OURS + b"[" * 500_000, "limit of nesting"),
        ("review", lambda: OURS + b"[" + b"{}," * 5_000_000, "limit of 2,000,000 JSON values"),
        ("models show", lambda: model(b"{}", 1 << 60), "header is over the limit"),
        ("models show", lambda: model(b"{}", 10**6), "damaged"),
        ("models show", lambda: model(b'{"a":' * 100_000), "damaged"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_file_past_a_limit_is_refused(refusal, tmp_path, command, make, cause):
    (tmp_path / "file").write_bytes(make())
    assert cause in refusal(*command.split(), tmp_path / "file")


@pytest.mark.parametrize(
    ("start_of_file", "piece", "mebibytes", "cause"),
    [
        (b"", b"a@1|00|b@2\n", 5, "100,000 games"),
        (b"", b"a@1|\n", 5, "1,000,000 lines"),
        (b"", b"4x4-1_\n", 20, "16 MiB"),
        (b"4x4-1_", b"abc", 12, "8 MiB"),
        (b"a@1|\n" * 50 + "\u00e9@1|".encode(), b"#L", 124, "8 MiB"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_flood_of_replays_is_refused(refusal, tmp_path, start_of_file, piece, mebibytes, cause):
    (tmp_path / "file").write_bytes(start_of_file + piece * ((mebibytes << 20) // len(piece)))
    assert f"limited to {cause}" in refusal("review", tmp_path / "file", most=500 * 10**6)


def test_an_endless_board_is_refused(refusal):
    assert "limit of 64 KiB" in refusal("hint", "/dev/zero")


@needs_cap
def test_a_network_larger_than_the_cap_is_refused(refusal):
    assert "needs 10.22 GiB of memory" in refusal("train", "--preset", "td-2584")


@needs_cap
def test_a_small_file_that_would_unpack_to_gigabytes_is_refused(refusal, small_model, tmp_path):
    with safe_open(small_model, "numpy") as file:
        metadata = file.metadata()
    info, tables = json.loads(metadata["info"]), json.loads(metadata["tables"])
    info["recipe"]["network"], tables["weights"]["count"] = "0123456 " * 4, 4 * 16**7
    metadata |= {"info": json.dumps(info), "tables": json.dumps(tables)}
    chunks = {f"weights.{number}": np.zeros(1, np.uint8) for number in range(1024)}
    save_file(chunks, tmp_path / "bomb", metadata)
    assert "needs 2.00 GiB of memory" in refusal("hint", TRAP, "--model", tmp_path / "bomb")
