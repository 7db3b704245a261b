"""What people name things stays text, wherever it is printed."""

import csv
import shutil

import pytest

from tui2048.cli import app
from tui2048.cli.output import print_csv

from helpers import TRAP, lost, no_control_codes_on_windows

HOSTILE = "[red]\x1b[2J=x"


@pytest.mark.parametrize("name", ["../up", "/tmp/x", "a/b", "a\\b", ".hidden", "=1+1", HOSTILE])
def test_a_model_name_cant_leave_the_folder_or_hold_markup(run, small_model, tmp_path, name):
    result = run("models", "import", small_model, "--name", name)
    assert (result.status, "can't name a model" in result.err) == (2, True)
    assert not list(tmp_path.rglob("*.safetensors"))


@pytest.mark.parametrize(
    "command",
    [
        ["hint", TRAP, "--depth", 1, "--model"],
        ["eval", "--games", 1, "--model"],
        ["models", "show"],
        ["models", "use"],
        ["plot"],
    ],
    ids=lambda words: words[0],
)
@no_control_codes_on_windows
def test_the_name_of_a_model_file_is_printed_and_not_obeyed(run, small_model, tmp_path, command):
    result = run(*command, shutil.copy(small_model, tmp_path / HOSTILE))
    assert r"[red]\x1b[2J=x" in result.out
    assert "\x1b[2J" not in result.out + result.err


@no_control_codes_on_windows
def test_the_name_of_a_game_file_is_printed_and_not_obeyed(run, tmp_path):
    lost().save(tmp_path / HOSTILE)
    assert r"[red]\x1b[2J=x" in run("review", tmp_path / HOSTILE).out


@pytest.mark.parametrize("text", ["=1+1", "+1", "-1", "@SUM(A1)", " =1"])
def test_text_in_a_csv_is_no_formula(capsys, text):
    print_csv([{"name": text, "number": -1}])
    assert list(csv.reader(capsys.readouterr().out.splitlines()))[1] == [f"'{text}", "-1"]


@pytest.mark.parametrize(
    "command",
    [["hint", "--many", "--agent", "greedy"], ["models"], ["stats", "--json"], ["--help"]],
    ids=lambda words: words[0],
)
def test_a_closed_pipe_ends_quietly(start, command):
    process = start(*command)
    process.stdout.close()
    process.stdin.write(f"{TRAP}\n" * 20)  # It fits any system's pipe.
    process.stdin.close()
    assert process.stderr.read() == ""


def every_command():
    groups = [([group.name], group.typer_instance) for group in app.registered_groups]
    for parent, group in [([], app), *groups]:
        yield parent
        for command in group.registered_commands:
            yield [*parent, command.name or command.callback.__name__]


@pytest.mark.parametrize("command", list(every_command()), ids=" ".join)
def test_each_help_has_an_example(run, command):
    assert " ".join(["Example: tui2048", *command]) in run(*command, "--help").out


def test_the_version_is_shown(run):
    assert run("--version").out.startswith("tui2048 0.")


def test_the_shell_can_complete_a_command(start, monkeypatch):
    asked = {"_TUI2048_COMPLETE": "complete_bash", "COMP_WORDS": "tui2048 rev", "COMP_CWORD": "1"}
    for name, value in asked.items():
        monkeypatch.setenv(name, value)
    assert start().communicate()[0] == "review\n"


def test_the_flags_of_train_are_grouped_with_the_common_ones_first(run):
    text = run("train", "--help").out
    words = (
        "Common options",
        "  --games",
        "  --rate",
        "N-tuple settings",
        "  --order",
        "  --epsilon",
    )
    assert sorted(words, key=text.index) == list(words)
