"""Training, measuring and looking inside a model from Python."""

import lzma
import struct

import numpy as np
import pytest

from tui2048 import (
    Agent,
    Analysis,
    Board,
    InputError,
    Limit,
    compare,
    evaluate,
    load_agent,
    load_model,
    review,
    train,
)
from tui2048.engine.support.errors import RunError

from helpers import SMALL, UNTIDY, lost


def test_training_and_evaluating_give_what_the_commands_do(run, tmp_path):
    seen = []
    model = train(
        "td-after", network=SMALL.split(), games=300, seed=1, threads=1, on_progress=seen.append
    )
    model.save(tmp_path / "mine.safetensors")
    result = evaluate(load_model(tmp_path / "mine.safetensors").agent(depth=2), games=5, seed=1)
    flags = "--network", SMALL, "--games", 300, "--seed", 1, "--threads", 1, "--name", "twin"
    run("train", "--preset", "td-after", *flags)
    report = run("eval", "--model", "twin", "--depth", 2, "--games", 5, "--seed", 1, "--json").json
    assert (result.mean, result.moves, seen[-1].games) == (report["mean"], report["moves"], 300)
    assert set(result.to_json()) == set(report)


def test_ctrl_c_saves_the_run_and_names_it():
    def interrupt(progress):
        if progress.games:
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt) as raised:
        train("td-after", network=SMALL, games=10**8, name="mine", on_progress=interrupt)
    assert "load_model('mine')" in raised.value.__notes__[0]
    assert load_model("mine").info.total_games > 0


def test_an_agent_brings_its_rules_and_a_name_is_enough():
    assert evaluate(load_agent("greedy", Limit(1), variant="2584"), 2).variant == "2584"
    assert evaluate("greedy", 2, board="4 4/0 0", until=8).made == 1


def test_a_models_values_are_the_sums_of_its_weights(small_model):
    model, board = load_model(small_model), Board.parse(UNTIDY)
    patterns = model.info.recipe.build_network().patterns
    expected = sum(
        table[tuple(board.codes[turned[cell]] for cell in pattern.cells)]
        for table, pattern in zip(model.weights, patterns, strict=True)
        for turned in board.variant.size.symmetries
    )
    codes = np.array(list(board.codes))
    for given in [board], codes[None], codes.reshape(1, 4, 4):
        assert model.values(given) == pytest.approx([expected])
    for bad in np.array([board.tiles]), np.zeros((2, 5), int), [Board.parse("2 0/0 0")]:
        with pytest.raises(InputError):
            model.values(bad)


def test_a_dqn_has_values_and_weights_too():
    model, board = load_model("dqn-2048"), Board.parse(UNTIDY)
    analysis = model.agent().analyse(board)
    assert model.values([board]) == pytest.approx([analysis.moves[analysis.best].value])
    assert sum(table.size for table in model.weights) == model.info.recipe.shape.size


def test_compare_and_review(tmp_path):
    (row,) = compare("td-after", network=SMALL, games=20, seeds=1, eval_games=3)
    assert (row["preset"], row["eval_games"]) == ("td-after", 3)
    lost().save(tmp_path / "game.json")
    assert review(lost()).accuracy == review(tmp_path / "game.json").accuracy < 1


def test_a_value_function_gets_the_commands_and_its_faults_are_named(run, tmp_path):
    (tmp_path / "own.py").write_text("def room(boards):\n    return 99 * (boards == 0).sum((1, 2))")
    flags = "--agent", f"{tmp_path}/own.py:room", "--games", 8, "--json"
    shallow, deep = (run("eval", *flags, "--depth", depth).json for depth in (1, 2))
    assert (deep["agent"], deep["depth"], deep["mean"] > shallow["mean"]) == ("room", 2, True)
    with pytest.raises(RunError, match="a finite number for each board"):
        load_agent(lambda boards: 0).analyse(Board.parse(UNTIDY))


def test_an_agent_with_no_name_prints_as_its_class_and_a_board_as_a_table():
    class Roomy(Agent):
        def analyse(self, board, stop=None):
            return Analysis.of(board, [0] * 4)

    html = Board.parse(UNTIDY)._repr_html_()
    assert (str(Roomy()), html.count("<td"), ">256<" in html) == ("Roomy", 16, True)


def test_weights_of_tdl2048_are_imported(run, tmp_path):
    weights = np.arange(16**3, dtype="<f4")
    table = struct.pack("<BIHHHQ", 4, 0x014, 3, 0, 4, 16**3) + weights.tobytes() + bytes(2)
    (tmp_path / "theirs.w").write_bytes(data := struct.pack("<BI", 0, 1) + table)
    assert run("models", "import", tmp_path / "theirs.w", "--json").json["network"] == "014"
    assert load_model("theirs").weights[0][1, 2, 3] == 0x321
    for name, content in {"t.bin": b"w" + data, "packed.w.xz": lzma.compress(data)}.items():
        (tmp_path / name).write_bytes(content)
        imported = run("models", "import", tmp_path / name, "--json").json["name"]
        assert (imported, load_model(imported).weights[0][1, 2, 3]) == (name.split(".")[0], 0x321)
    for name, content in {"cut.w": data[:-9], "cut.w.xz": lzma.compress(data)[:-900]}.items():
        (tmp_path / name).write_bytes(content)
        assert "cut short" in run("models", "import", tmp_path / name).err


def test_weights_of_the_demo_are_imported_whatever_their_name(run, tmp_path):
    weights, name = np.zeros(256, "<f4"), b"2-tuple pattern 01"
    weights[1 + 16 * 2] = 7  # a 2 in the first cell, and a 4 in the second
    table = struct.pack("<I", len(name)) + name + struct.pack("<Q", 256) + weights.tobytes()
    (path := tmp_path / "theirs.bin").write_bytes(struct.pack("<Q", 1) + table)
    assert "`tui2048 models import`" in run("eval", "--model", path).err
    assert run("models", "import", path, "--state", "before").status == 0
    boards = [Board.parse(f"{row}/0 0 0 0/0 0 0 0/0 0 0 0") for row in ("2 4 0 0", "4 2 0 0")]
    assert load_model("theirs").values(boards).tolist() == pytest.approx([7, 0], abs=0.01)
    assert run("models", "show", "theirs", "--json").json["settings"]["state"] == "before"
    path.write_bytes(struct.pack("<Q", 2) + table + table[:-1])
    assert "at pattern 2: it is cut short" in run("models", "import", path, "--name", "cut").err
