"""Tables as files: the commands on them, pruning, and damage."""

import pytest
from safetensors import safe_open

from tui2048 import InputError, solve
from tui2048.agents.tables.file import TableFile

from helpers import KILLED, SAMPLES, interrupt, wait_until

BOARD = "2 0 0/0 0 2"
SAMPLE = SAMPLES / "tables-1" / "2048-2x2.table"


@pytest.fixture
def table(home):
    solve(size="2x3")
    return home / "tables" / "2048-2x3.table"


def own(run):
    return [each["name"] for each in run("tables", "--json").json["tables"] if not each["bundled"]]


def test_the_command_gives_the_fixed_fields(run):
    whole = run("solve", "--size", "2x3", "--json").json
    assert (whole["name"], whole["value"]) == ("2048-2x3", pytest.approx(480.258272))
    assert whole["positions"] > 10_000 < whole["bytes"] and whole["seconds"] > 0
    points = run("solve", BOARD, "--size", "2x3", "--json").json
    assert points["moves"]["up"] == {"value": pytest.approx(480.984870743)}
    chances = run("solve", BOARD, "--size", "2x3", "--goal", 64, "--json").json
    assert (chances["best"], chances["moves"]["up"]) == (
        "right",
        {"chance": pytest.approx(0.939261235)},
    )
    assert "93.92612" in run("solve", BOARD, "--size", "2x3", "--goal", 64).out


@pytest.mark.parametrize("command", ["tables", "models"])
def test_a_table_is_shown_exported_removed_and_imported(run, table, tmp_path, command):
    assert "480.258272" in run(command, "show", "2048-2x3").out
    assert run(command, "export", "2048-2x3", tmp_path / "copy.table").status == 0
    assert run(command, "remove", "2048-2x3").status == 0 and own(run) == []
    assert run(command, "import", tmp_path / "copy.table", "--json").json["name"] == "copy"
    assert "is taken" in run(command, "import", tmp_path / "copy.table").err
    assert run("solve", "--size", "2x3", "--json").json["name"] == "copy"


def test_a_table_is_a_safetensors_file(table):
    with safe_open(table, "numpy") as file, TableFile(table) as opened:
        assert file.get_tensor("index")[:, 2].sum() == opened.solution.positions


def test_a_table_of_format_version_1_gives_its_values(run):
    run("tables", "import", SAMPLE)
    found = run("solve", "2 0/0 2", "--json").json
    assert found["looked_up"] and found["moves"]["up"]["value"] == pytest.approx(67.696264079)


def test_no_changed_byte_gives_a_wrong_value(tmp_path):
    def contents(path):
        with TableFile(path) as table:
            layers = {n: [each.tolist() for each in table.layer(n)] for n in table.layers}
            return layers, table.solution.to_stored()

    data, path, expected = SAMPLE.read_bytes(), tmp_path / "changed", contents(SAMPLE)
    for at in [*range(0, 800, 3), *range(4096, len(data), 7)]:
        path.write_bytes(data[:at] + bytes([data[at] ^ 1 << at % 8]) + data[at + 1 :])
        try:
            assert contents(path) == expected
        except InputError as error:
            assert str(path) in str(error)


@pytest.mark.parametrize("damage", ["cut", "blocks"])
def test_the_coach_sets_a_damaged_table_aside_and_still_answers(run, table, damage):
    data = table.read_bytes()
    table.write_bytes(
        data[:-5] if damage == "cut" else data[:4096] + bytes(len(data) - 8400) + data[-4304:]
    )
    result = run("hint", "2 4 8/16 32 0", "--size", "2x3", "--depth", 1, "--json")
    assert "set aside" in result.err and result.json["best"] in ("right", "down")
    assert len(list(table.parent.glob("*.damaged-*"))) == 1


def test_a_table_from_a_later_release_is_left_untouched(run, table):
    table.write_bytes(newer := table.read_bytes().replace(b'version": "1"', b'version": "7"'))
    assert "has format version 7" in run("tables").err and table.read_bytes() == newer


def test_the_measured_loss_of_pruning_is_that_of_play(run, home):
    run("solve", "--size", "2x3", "--goal", 64)
    name = "2048-2x3-goal64"
    few, many = (
        run("tables", "prune", name, "--positions", count, "--name", count, "--json").json
        for count in (900, 100_000)
    )
    assert many["pruning"]["value"] == pytest.approx(0.9392637, abs=1e-5)
    assert few["positions"] <= 900 and 0.1 < few["pruning"]["value"] < 0.935

    with TableFile(home / "tables" / "900.table") as table:
        problem, layout, known = table.problem, table.layout, {}

        def chance(state):
            moves = problem.moves(state).values()
            if any(move.wins for move in moves):
                return 1
            valued = [
                (table.value(layout.layer(m.after.codes), layout.key(m.after.codes)), m)
                for m in moves
            ]
            if not (valued := [each for each in valued if each[0]]):
                return 0
            after = max(valued, key=lambda each: each[0])[1].after
            if (key := layout.key(after.codes)) not in known:
                known[key] = sum(odds * chance(each) for each, odds in after.spawns())
            return known[key]

        played = sum(odds * chance(board) for board, odds in problem.openings())
    assert played == pytest.approx(few["pruning"]["value"], abs=0.002)


@pytest.mark.parametrize("is_killed", [False, True])
def test_a_solve_that_is_ended_from_outside_gives_the_right_value_next_time(
    start, run, home, is_killed
):
    process = start("solve", "--size", "2x4", "--threads", 1)
    wait_until(lambda: list(home.glob("tables/.solving/*/table")))
    process.kill() if is_killed else interrupt(process)
    assert process.wait() == (KILLED if is_killed else 130)
    assert run("tables", "--json").json["unfinished"][0]["name"] == "2048-2x4"
    result = run("solve", "--size", "2x4", "--json")
    assert result.json["value"] == pytest.approx(2641.87, abs=0.005)
    assert is_killed or "Going on" in result.err


def test_a_table_can_cover_boards_that_its_start_never_leads_to(run, tmp_path):
    start, large = "x x x x/x x x x/16 2 0 0/0 0 0 0", "32768 16384 8192 4096/256 512 1024 2048"
    entry, file = f"{large}/2 2 0 0/0 0 0 0", tmp_path / "boards.txt"
    file.write_text(f"{entry}\n")
    alone = run("solve", start, "--goal", 32, "--json").json
    wider = run("solve", start, "--goal", 32, "--boards", file, "--json").json
    assert wider["moves"] == alone["moves"] and wider["positions"] > alone["positions"]
    asked = "x x x x/x x x x/2 2 0 0/0 0 0 0"
    known = solve(asked, goal=32)
    assert known.looked_up and known.value == pytest.approx(solve(asked, goal=32, again=True).value)
    file.write_text("2 2 0 0/0 0 0 0/0 0 0 0/0 0 0 0\n")
    assert "None of these boards fits" in run("solve", start, "--goal", 32, "--boards", file).err
