"""A game that is exported reopens as itself, here and in other programs, or is refused."""

import os
import random
from contextlib import suppress

import pytest

from tui2048 import Game, InputError, load_agent
from tui2048.engine.replay.readers import verse
from tui2048.engine.rules.variant import get_variant

from helpers import played
from replay_writers import a_game

#: 2048EndgameTablebase's analyser takes the first of these that decodes a file.
ANALYSERS = ("utf-8", "gb18030", "big5", "shift_jis", "euc-kr", "utf-16", "utf-16le", "utf-16be")


def as_the_analyser_reads(data):
    for encoding in ANALYSERS:
        with suppress(UnicodeDecodeError):
            return data.decode(encoding)
    return data.decode("latin-1")


def test_a_game_with_no_times_is_ascii():
    assert verse.write(a_game()).isascii()


@pytest.mark.parametrize("longest", [1, 200, 900, 5000, 10**6])
def test_a_timed_game_reads_the_same_in_the_analyser(longest):
    chance = random.Random(longest)
    for seed in range(60):
        game = Game(seed=seed)
        while game.move_count <= seed and not game.is_over:
            game.move(
                chance.choice(game.board.legal_moves), milliseconds=chance.randint(1, longest)
            )
        written = verse.write(game)
        assert as_the_analyser_reads(written.encode("latin-1")) == written
        assert verse.read(written).boards == game.boards


@pytest.mark.parametrize("rules", [{"large_spawn": 0.5}, {"goal": 64}])
def test_other_odds_or_another_goal_need_a_format_that_holds_them(tmp_path, rules):
    game = played(load_agent("random", seed=1), 30, variant=get_variant("2048", **rules))
    with pytest.raises(InputError, match="CSV and JSON can"):
        game.export(tmp_path / "game.vrs")
    for name in ("game.csv", "game.json"):
        game.export(tmp_path / name)
        assert Game.load(tmp_path / name).boards == game.boards
        assert Game.load(tmp_path / name).variant == game.variant


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        (["export", "game.json", "-o", "x.gif"], ".vrs for a 2048verse replay"),
        (["export", "game.json", "--csv", "-o", "x.vrs"], "is no CSV"),
        (["models", "export", "dqn-2048", "x.pt"], "in .safetensors"),
        (["tables", "export", "block-128", "x.csv"], "in .table"),
    ],
)
def test_a_name_that_promises_another_format_is_refused(run, tmp_path, monkeypatch, words, cause):
    monkeypatch.chdir(tmp_path)
    a_game().save("game.json")
    result = run(*words)
    assert (result.status, cause in result.err, list(tmp_path.glob("x.*"))) == (2, True, [])


@pytest.mark.skipif(os.name == "nt", reason="No name there holds a control code.")
def test_a_files_name_is_printed_as_text(run, tmp_path):
    a_game().save(saved := tmp_path / "game.json")
    said = run("export", saved, "-o", tmp_path / "\x1b[2J.vrs").out
    assert ("\x1b" in said, "\\x1b[2J.vrs" in said) == (False, True)
