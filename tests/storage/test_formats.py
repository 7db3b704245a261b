"""Files as each format version wrote them. Every later release must open them whole."""

import shutil
from dataclasses import replace

import pytest

from tui2048 import Board, Direction, Game, load_agent, load_model
from tui2048.agents.amateur.chances import ChanceModel
from tui2048.agents.models.file import read_info
from tui2048.agents.models.info import ModelInfo
from tui2048.agents.ntuple.recipe import NTupleRecipe
from tui2048.agents.training.trial import Trial
from tui2048.engine.rules.variant import get_variant
from tui2048.storage import course, puzzles, records, rounds, scores, settings, trials
from tui2048.storage.saves import SavedGame
from tui2048.studies.folder import ReportFolder

from helpers import SAMPLES, TRAP, UNTIDY

VERSION_1 = SAMPLES / "1"
VERSION_2 = VERSION_1.with_name("2")
VERSION_3 = VERSION_1.with_name("3")
VERSION_4 = VERSION_1.with_name("4")
OTHER_RULES = get_variant("2584", "2x3", 0.25, 34)


@pytest.fixture
def stored(home):
    shutil.copytree(VERSION_1, home)


def test_a_game_replays_to_its_score():
    game = Game.load(VERSION_1 / "game.json")
    assert (game.move_count, game.score, game.notes.hints) == (60, 448, 2)


def test_a_game_in_progress_is_resumed_with_its_journal(stored):
    saved = SavedGame(Game("2584"))
    saved.close()
    assert (saved.game.move_count, saved.game.notes.daily) == (702, "2030-01-02")


def test_the_settings_and_scores_are_read(stored):
    assert settings.load() == settings.Settings("light", False, "2584", "expectimax", 50, "grades")
    assert (settings.chosen_model("2048"), scores.best("2584")) == ("mine", 1234)
    assert scores.accuracies() == {"game": 81.5}


def test_the_puzzles_are_read(stored):
    (puzzle,) = puzzles.load("2048")
    assert puzzle == puzzles.Puzzle(
        Board.parse(TRAP), (900, 0, 0, 0), Direction.RIGHT, True, streak=1
    )


def test_a_before_state_model_that_predates_value_lost_counts_a_lost_board_as_0():
    text = ModelInfo(NTupleRecipe(state="before")).to_text()
    assert ModelInfo.from_text(text).recipe.value_lost
    assert not ModelInfo.from_text(text.replace('"value_lost":true,', "")).recipe.value_lost


def test_a_trial_of_unknown_code_is_run_again_and_left_as_it_is(stored, run, home):
    (old,) = home.glob("trials/*.json")
    content = old.read_bytes()
    result = run("compare", "td-after", "--games", 3, "--seeds", 1, "--eval-games", 2, "--json")
    assert ("Other code trained 1 kept run" in result.err, old.read_bytes()) == (True, content)
    assert result.json["rows"][0]["reused_seeds"] == []


def test_a_trial_of_version_2_is_read(home):
    shutil.copytree(VERSION_1.with_name("trials-2"), home / "trials")
    kept = trials.kept(Trial(NTupleRecipe(network="0123", games=20), 1, 2), code="0123456789ab")
    assert (len(kept.scores), [point.games for point in kept.curve]) == (2, [10, 20])


def test_a_trial_of_version_3_brings_its_training_scores(home):
    shutil.copytree(VERSION_1.with_name("trials-3"), home / "trials")
    kept = trials.kept(Trial(NTupleRecipe(network="0123", games=20), 1, 2), code="0ac6c3131741")
    assert (kept.scores, kept.training_scores.values[:2]) == ([1484, 696], [1472, 1032])


def test_a_journal_of_version_3_brings_the_time_of_a_move():
    game = records.load(VERSION_1.with_name("journal-3") / "game.json")
    assert (game.move_count, game.milliseconds[-2:]) == (701, [None, 1250])


def test_a_report_of_version_1_knows_its_own_files(tmp_path):
    folder = shutil.copytree(VERSION_1.with_name("report-1"), tmp_path / "report")
    ReportFolder(folder).write({"report.md": b"new"})
    assert (folder / "report.md").read_bytes() == b"new"


@pytest.mark.parametrize(("name", "value"), [("tiny-ruled", 157.787), ("tiny-own", 27)])
def test_a_model_of_version_4_brings_the_code_that_trained_it(home, name, value):
    shutil.copytree(VERSION_4, home)
    model = load_model(name)
    board = Board.parse("2 4 0 0/8 16 0 0/0 2 0 0/64 0 0 128")
    assert model.values([board]) == pytest.approx([value], abs=0.01)


@pytest.mark.parametrize("name", ["checkpoint", "packed"])
def test_a_model_gives_the_values_that_it_did(name):
    path = VERSION_1 / f"{name}.safetensors"
    analysis = load_agent("ntuple", model=path, depth=1).analyse(Board.parse(UNTIDY))
    assert read_info(path).total_games == 5
    assert analysis.moves[Direction.LEFT].value == pytest.approx(5.4295, abs=0.001)


@pytest.mark.parametrize(("name", "value"), [("dqn-convolved", 9.0475), ("dqn-dense", 10.2995)])
@pytest.mark.torch
def test_a_dqn_gives_the_values_that_it_did_and_trains_on(run, name, value):
    path = VERSION_1 / f"{name}.safetensors"
    analysis = load_agent("dqn", model=path).analyse(Board.parse(UNTIDY))
    assert analysis.moves[Direction.LEFT].value == pytest.approx(value, abs=0.001)
    run("models", "import", path)
    run("train", "--resume", "--steps", 2)
    assert run("models", "show", name, "--json").json["total_steps"] == 22


def test_a_file_of_version_1_is_rewritten_as_version_4_with_nothing_lost(stored, home):
    before = settings.load()
    settings.store(size="3x3")
    assert (
        settings.load() == replace(before, size="3x3") and settings.chosen_model("2048") == "mine"
    )
    assert '"format_version": 4' in (home / "settings.json").read_text()


def test_files_of_version_2_bring_their_rules(home, run):
    shutil.copytree(VERSION_2, home)
    saved = SavedGame(Game(OTHER_RULES))
    saved.close()
    assert (saved.game.variant, saved.game.move_count) == (OTHER_RULES, 8)
    assert Game.load(VERSION_2 / "game.json").board == saved.game.board
    assert settings.load().rules == OTHER_RULES
    assert [each.board for each in puzzles.load(OTHER_RULES.key)] == [saved.game.start]
    hint = run("hint", "1 0 0/0 0 2", "--model", "tiny", "--depth", 1, "--json").json
    assert (hint["size"], hint["large_spawn"], hint["goal"]) == ("2x3", 0.25, 34)
    assert hint["moves"]["left"]["value"] == pytest.approx(22.6294, abs=0.001)


def test_files_of_version_2_bring_spawns_themes_and_lessons(home):
    shutil.copytree(VERSION_2, home)
    assert Game.load(VERSION_2 / "replayed.json").board.line == "2 4 / 8 0"
    assert scores.errors() == {"game": scores.Errors(120, {"corner": 3}, 2, None)}
    assert (scores.accuracies(), course.finished()) == ({"game": 42.5}, {"corner"})


def test_files_of_version_3_bring_levels(home):
    shutil.copytree(VERSION_3, home)
    assert (settings.load().chosen_level, settings.load().details) == (2048, True)
    assert scores.errors() == {"game": scores.Errors(700, {"pair": 4}, 3, None)}
    model = ChanceModel(home / "models" / "tiny-amateur.safetensors")
    assert model.assess(Board.parse(UNTIDY)).chances[Direction.UP] == pytest.approx(
        0.4829, abs=0.001
    )


def test_files_of_version_4_bring_the_high_levels(home):
    shutil.copytree(VERSION_4, home)
    model = ChanceModel(home / "models" / "tiny-amateur.safetensors")
    assert settings.load().chosen_level == model.level == 8192
    board = Board.parse("8 4 2 0/8 32 8 4/64 256 8 4/512 1024 256 64")
    assert model.assess(board).chances[Direction.UP] == pytest.approx(0.514, abs=0.001)


def test_files_of_version_4_bring_warnings_and_costs(home):
    shutil.copytree(VERSION_4, home)
    assert (settings.load().coaching, settings.load().warnings_offered) == ("warn", True)
    assert scores.errors() == {"game": scores.Errors(700, {"pair": 4}, 5, {"pair": 0.375})}


def test_a_puzzle_of_version_3_brings_its_answer_and_chances(home):
    shutil.copytree(VERSION_1.with_name("puzzles-3"), home)
    (puzzle,) = puzzles.load("2048")
    assert (puzzle.answer, puzzle.chances.target, puzzle.chances.level) == (
        Direction.UP,
        2048,
        1024,
    )
    assert puzzle.values == pytest.approx([1, 0.093, 0.151, 0], abs=0.001)


def test_a_model_of_version_3_may_squash_its_sum():
    model = load_model(VERSION_3 / "models" / "tiny-squashed.safetensors")
    board = Board.parse("2 4 0 0/8 16 0 0/0 2 0 0/64 0 0 128")
    assert model.values([board]) == pytest.approx([153.508], abs=0.01)


@pytest.mark.parametrize(
    "command", [["eval", "--agent", "greedy"], ["train", "--games", 1], ["play", "--plain"]]
)
def test_rules_in_which_nothing_merges_are_refused(run, command):
    result = run(*command, "--variant", 2584, "--large-spawn", 1)
    assert (result.status, "never merge" in result.err) == (2, True)


def test_what_was_stored_under_such_rules_still_opens(tmp_path):
    futile = replace(get_variant("2584"), large_spawn=1.0)
    Game(futile, seed=1).save(tmp_path / "game.json")
    settings.store(**settings.of_rules(futile))
    assert Game.load(tmp_path / "game.json").variant == settings.load().rules == futile


def test_rounds_of_version_1_are_read(home):
    shutil.copytree(VERSION_1.with_name("rounds-1"), home)
    assert rounds.load() == {"L3-256": [rounds.Round(True, 0.75, 90, 30)]}
