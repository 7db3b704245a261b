import numba
import numpy as np
import pytest
from hypothesis import given

from tui2048.agents.ntuple import weight_kernels
from tui2048.agents.ntuple.network import NAMED, Network
from tui2048.engine.kernels.boards import load_board
from tui2048.engine.rules.variant import VARIANTS

from helpers import any_board, image, places, row, seen_codes

GAME, FIBONACCI = VARIANTS["2048"], VARIANTS["2584"]
MIXED = "012345 rank:45689a large:0123 rank:156 f small:0145"
NETWORKS = {
    GAME: Network.parse(MIXED, GAME),
    FIBONACCI: Network.parse(MIXED, FIBONACCI, cap=24, large=9),
}


@numba.njit
def locate(network, codes, found):
    weight_kernels.locate(network, load_board(codes, 0), found, 0)


def located(network, board):
    found = np.zeros(network.lookups, np.uint32)
    locate(network, np.array(list(board.codes), np.uint8), found)
    return found.tolist()


@pytest.mark.kernel
@given(any_board)
def test_the_kernel_finds_the_weights_that_plain_python_does(board):
    network = NETWORKS[board.variant]
    found = located(network, board)
    assert found == places(network, board)
    assert max(found) < network.size


def test_a_pattern_has_the_eight_images_of_the_literature():
    images = {"".join(f"{image(cell, turn):x}" for cell in range(6)) for turn in range(8)}
    assert " ".join(sorted(images)) == "012345 048c15 321076 37bf26 c840d9 cdef89 fb73ea fedcba"


@pytest.mark.parametrize("cap", [2, 7, 12, 15, 16])
@pytest.mark.parametrize("pattern", ["012", "01245"])
def test_every_filling_of_a_pattern_has_a_weight_of_its_own(pattern, cap):
    network = Network.parse(pattern, GAME, cap=cap)
    codes = np.zeros((16, network.size), np.int64)
    codes[list(network.patterns[0].cells)] = np.indices([cap] * len(pattern)).reshape(
        len(pattern), -1
    )
    assert np.array_equal(
        np.sort(network.index(network.patterns[0], codes)), np.arange(network.size)
    )


def test_the_order_of_stored_weights_is_fixed():
    """Model files depend on it. Cell 5 goes lowest, then 1, 2, 4 and the corners 0, 3."""
    network = Network.parse("012345", GAME)
    codes = np.array([0b1000, 0b0010, 0, 0, 0, 0b0101, *[0] * 10])
    assert network.index(network.patterns[0], codes) == 1 << 0 | 1 << 12 | 1 << 6 + 1 | 1 << 18 + 4


def test_the_rank_view_hides_the_size_of_large_tiles_and_keeps_their_order():
    network = NETWORKS[GAME]
    assert seen_codes(network, row(65536, 4096, 4096, 64), "rank")[:4] == [8, 7, 7, 6]
    assert seen_codes(network, row(65536, 4096, 4096, 64), "large")[:4] == [10, 6, 6, 0]


def test_in_2584_ranks_are_neighbours_only_where_tiles_can_merge():
    board = row(6765, 4181, 233, 34, variant="2584")
    assert seen_codes(NETWORKS[FIBONACCI], board, "rank")[:4] == [13, 12, 10, 8]


@pytest.mark.parametrize("name", NAMED)
def test_a_named_network_knows_its_name(name):
    assert str(Network.parse(name, GAME)) == name


@pytest.mark.parametrize(
    ("text", "settings", "cause"),
    [
        ("", {}, "1 to 32 patterns"),
        ("01g", {}, "neither a pattern"),
        ("0112", {}, "names a cell twice"),
        ("012345678", {}, "limit of 8 cells"),
        ("blur:0123", {}, "no known view"),
        ("01234567 89abcdef", {}, "over the limit"),
        ("4x6", {"cap": 19}, "cap must be from 2 to 18"),
        ("4x6", {"objective": "fun"}, "score or moves"),
        ("4x6", {"discount": 0.0}, "discount"),
    ],
)
def test_a_bad_network_is_refused_by_its_cause(text, settings, cause):
    with pytest.raises(ValueError, match=cause):
        Network.parse(text, GAME, **settings)
