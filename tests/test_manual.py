"""The manual's examples run, its links lead somewhere, and it names the flags that there are."""

import doctest
import json
import re
import shlex
import shutil
import tomllib
from dataclasses import fields
from pathlib import Path

import pytest
from typer import Exit
from typer.main import get_command

from tui2048 import Board
from tui2048.agents.training.presets import Presets
from tui2048.cli import app

from helpers import SMALL, lost, put_away
from replay_writers import a_game

ROOT = Path(__file__).parent.parent
PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))]
every_page = pytest.mark.parametrize("page", PAGES, ids=lambda page: page.stem)


def blocks(page, language):
    return re.findall(rf"^```{language}\n(.*?)^```$", page.read_text("utf-8"), re.M | re.S)


def commands(page):
    lines = "".join(blocks(page, "sh")).splitlines()
    return [shlex.split(line, comments=True)[1:] for line in lines if line.startswith("tui2048 ")]


def shrunk(words):
    """The same command, with a budget of a moment. The last of a flag wins."""
    if words[0] == "eval":
        return [*words, "--games", "1", "--depth", "1"]
    if words[0] != "train":
        return words
    if any("dqn" in word for word in words):
        return [*words, "--steps", "40", "--side-by-side", "8", "--batch", "8"]
    if "amateur" in words:
        return [*words, "--games", "2"]
    tiny = ["--network", SMALL, "--games", "2", "--restarts", "0"]
    return [*words, *tiny]


@pytest.fixture(autouse=True)
def in_an_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def with_its_needs(page):
    trains_dqn = any(words[0] == "train" and "dqn" in " ".join(words) for words in commands(page))
    return pytest.param(page, id=page.stem, marks=[pytest.mark.torch] if trains_dqn else [])


@pytest.mark.parametrize("page", [with_its_needs(page) for page in PAGES if commands(page)])
def test_the_commands_run(page, run, monkeypatch):
    """`compare` and the app have tests of their own, so here they stop once all is checked."""
    monkeypatch.setattr("tui2048.agents.training.sweep.run_locally", lambda *_: exit_quietly())
    monkeypatch.setattr("tui2048.cli.options.require_terminal", lambda *_, **__: exit_quietly())
    monkeypatch.setattr("tui2048.agents.training.sweep.run_on_cluster", lambda *_: exit_quietly())
    monkeypatch.setattr("tui2048.cli.plain._next_line", lambda: "")
    put_away(a_game(moves=2))
    lost().save("game.json")
    for source in blocks(page, "python"):
        Path(source.splitlines()[0].removeprefix("# ")).write_text(source)
    Path("mine.toml").write_text("".join(blocks(page, "toml")))
    shutil.copytree(ROOT / "examples", "examples")
    for words in commands(page):
        result = run(*shrunk(words))
        assert result.status == 0, (words, result.err)


def exit_quietly():
    raise Exit


@pytest.mark.parametrize("page", [p for p in PAGES if blocks(p, "pycon")], ids=lambda p: p.stem)
def test_the_python_gives_what_is_shown(page):
    session = "\n".join(blocks(page, "pycon"))
    examples = doctest.DocTestParser().get_doctest(session, {}, page.name, str(page), 0)
    assert doctest.DocTestRunner().run(examples).failed == 0


def test_the_example_preset_is_read():
    (text,) = blocks(ROOT / "docs/training.md", "toml")
    Path("own.toml").write_text(text)
    (name,) = tomllib.loads(text)
    assert Presets(Path("own.toml")).recipe(name, {}).games == 200_000


def test_the_example_boards_are_one_board():
    (text,) = blocks(ROOT / "docs/commands.md", "text")
    assert {Board.parse(line).tiles for line in text.splitlines()} == {(2, 2, *[0] * 13, 4)}


def test_the_example_json_has_the_real_fields(run):
    hint, review = map(json.loads, blocks(ROOT / "docs/commands.md", "json"))
    real = run("hint", hint["board"], "--depth", 1, "--json").json
    assert (set(hint), set(hint["moves"]["right"])) == (set(real), set(real["moves"]["right"]))
    put_away(lost())
    real = run("review", "--json").json
    assert (set(review), set(review["moves"][0])) == (set(real), set(real["moves"][0]))


def params_of(command):
    return command.get_params(command.context_class(command))


def flags_of(command):
    own = {flag for option in params_of(command) for flag in (*option.opts, *option.secondary_opts)}
    return own.union(*map(flags_of, getattr(command, "commands", {}).values()))


@every_page
def test_each_flag_that_is_named_exists(page):
    ours = [line for line in page.read_text("utf-8").splitlines() if not is_foreign(line)]
    named = set(re.findall(r"(?<![\w-])--[a-z][a-z-]*", "\n".join(ours)))
    assert named - flags_of(get_command(app)) <= {"--help"}


def is_foreign(line):
    return re.search(r"dask worker|pytest|benchmarks/", line)


def test_each_preset_and_setting_is_described():
    presets, manual = Presets(), "".join(page.read_text("utf-8") for page in PAGES)
    recipes = [presets.recipe(name, {}) for name in presets.names]
    names = {*presets.names, *(field.name for recipe in recipes for field in fields(recipe))}
    assert [name for name in sorted(names) if f"`{name}`" not in manual] == []


@every_page
def test_each_link_leads_somewhere(page):
    for target, anchor in re.findall(r"\]\((?!https:)([^)#]*)#?([^)]*)\)", page.read_text("utf-8")):
        path = page.parent / target if target else page
        headings = re.findall(r"^#+ (.*)", path.read_text("utf-8", "ignore"), re.M)
        anchors = [re.sub(r"[^\w -]", "", each).lower().replace(" ", "-") for each in headings]
        assert not anchor or anchor in anchors, (target, anchor)
