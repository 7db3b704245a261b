"""Training from late boards, with tables in the loop."""

import pytest

from tui2048 import Board, load_agent

FLAGS = "--preset", "default", "--network", "rank:0124 rank:4589 large:0123", "--threads", 1
FLAGS += "--restarts", 0, "--games", 600, "--seed", 1, "--json"
BLOCK = Board.parse("16384 8192 4096 2/2048 1024 512 4/2 2 0 0/0 0 0 0")


def test_with_a_table_in_the_loop_the_block_is_worth_more(run):
    values = []
    for name, tables in ("alone", ""), ("helped", "block-128"):
        flags = "--name", name, "--drills", 0.8, "--endgames", tables, "--snake-toll", 0.1
        assert run("train", *FLAGS, *flags).json["games"] == 600
        analysis = load_agent("ntuple", model=name, depth=1).analyse(BLOCK)
        values.append(analysis.moves[analysis.best].value)
    assert values[1] > values[0] > 0


@pytest.mark.parametrize(
    ("flags", "cause"),
    [
        (["--endgames", "nothing"], "no table"),
        (["--drills", 2], "drills"),
        (["--drills", 0.5, "--order", "backward", "--thinning", 0], "forward"),
    ],
)
def test_what_cannot_be_drilled_is_refused(run, flags, cause):
    result = run("train", *FLAGS, *flags)
    assert (result.status, cause in result.err) == (2, True), result.err
