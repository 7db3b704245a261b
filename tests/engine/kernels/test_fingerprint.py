"""Which edits make a kernel compile again."""

from dataclasses import replace
from types import ModuleType

import pytest

from tui2048.agents.ntuple import spawn_kernels
from tui2048.agents.ntuple.network import Network
from tui2048.agents.search import expectimax_kernels
from tui2048.engine.kernels.fingerprint import fingerprint
from tui2048.engine.rules.size import Size
from tui2048.engine.rules.variant import USUAL, Variant, get_variant

SOURCE = """
from tui2048.engine.kernels.compiler import step
from tui2048.engine.kernels.simd import intrinsic

LIMIT = 3
UNUSED = 4

class Shape:
    def area(self):
        return 5
    def describe(self):
        return "a shape"

def helper(value):
    return value + Shape().area()

@intrinsic(0)
def vector_part(value):
    return helper(value) * 6

@step
def part(value, scale=7):
    'Says what it does.'
    return vector_part(value) * scale  # a comment

def run(value):
    return min(part(value), LIMIT)

def elsewhere():
    return 8
"""


def digest_of(source):
    module = ModuleType("edited")
    exec(source, vars(module))
    return fingerprint(module.run)


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ("# a comment", "# another\n    # on two lines"),
        ("Says what it does.", "Says it better."),
        ("UNUSED = 4", "UNUSED = 5\n\n\n"),
        ("a shape", "a figure"),
        ("return 8", "return 9"),
    ],
)
def test_an_edit_that_no_kernel_can_see_keeps_its_code(old, new):
    assert old in SOURCE
    assert digest_of(SOURCE.replace(old, new)) == digest_of(SOURCE)


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ("LIMIT = 3", "LIMIT = 3.0"),
        ("return 5", "return 6"),
        ("value + Shape", "value - Shape"),
        ("* 6", "* 7"),
        ("intrinsic(0)", "intrinsic(1)"),
        ("scale=7", "scale=8"),
        ("min(", "max("),
    ],
)
def test_an_edit_to_anything_that_a_kernel_uses_compiles_it_again(old, new):
    assert digest_of(SOURCE.replace(old, new)) != digest_of(SOURCE)


def search_digest(variant=USUAL):
    return fingerprint(expectimax_kernels.run._function, [Network.parse("0123", variant)])


@pytest.mark.parametrize(
    ("owner", "name", "value"),
    [
        (Network, "index", lambda *_: 0),
        (Variant, "top_code", property(lambda _: 17)),
        (Size, "symmetries", property(lambda _: [range(16)])),
        (spawn_kernels.mean_over_spawns, "choose_body", lambda *_: None),
        (expectimax_kernels, "SHALLOWER_FROM", 4),
    ],
)
def test_the_search_depends_on_code_that_runs_as_it_compiles(owner, name, value, monkeypatch):
    before = search_digest()
    monkeypatch.setattr(owner, name, value)
    assert search_digest() != before


def test_the_search_depends_on_the_tiles_but_not_on_the_goal():
    assert search_digest(get_variant(USUAL, goal=64)) == search_digest()
    assert search_digest(replace(USUAL, tiles=(*USUAL.tiles[:-1], 7))) != search_digest()
