"""The coach: exact where a table covers the board, and a search elsewhere."""

import shutil

import pytest

from tui2048 import Board, Direction, Game, load_agent, review, solve
from tui2048.agents.measuring.series import Series
from tui2048.engine.rules.variant import get_variant
from tui2048.teaching.hints.judge import Judge
from tui2048.teaching.practice.puzzles import Practice

from helpers import SMALL, UNTIDY, hints_are_its_game, played

TWO_ROWS = "x x x x/x x x x/2 2 0 0/0 0 0 0"
REAL = "32768 16384 8192 4096/256 512 1024 2048/2 2 0 0/0 0 0 0"


def turned(board, symmetry):
    return Board(bytes(board.codes[cell] for cell in symmetry), board.variant)


def test_a_small_game_is_solved_on_first_use_and_hinted_exactly(run):
    hint = run("hint", "2 0 0/0 0 2", "--size", "2x3", "--json").json
    assert (hint["agent"], hint["exact"], hint["table"]) == ("coach", True, "2048-2x3")
    assert hint["moves"]["right"]["value"] == pytest.approx(480.986447452)


@pytest.mark.parametrize(
    ("asked", "best"),
    [(["16 8 2/64 8 4", "--size", "2x3", "--goal", 128], "down"), (["8 8/8 8"], "up")],
)
def test_no_answer_depends_on_what_was_solved_earlier(run, asked, best):
    first, second = (run("hint", *asked, "--json").json for _ in range(2))
    assert first == second
    assert first["best"] == best or best in first["ties"]


def test_with_a_goal_of_the_rules_a_solved_game_is_still_played_as_it_is_hinted():
    coach, series = load_agent("coach"), Series(get_variant("2048", "2x3", goal=32), 3, seed=1)
    games = [played(coach, seed=series.game(n).seed, variant=series.variant) for n in range(3)]
    assert [end.score for end in series.play(coach).outcomes] == [game.score for game in games]


def test_an_exact_loss_in_the_opening_counts_in_full():
    board = Board.parse("8 8 8/0 4 4", size="2x3", goal=32)
    verdict = Judge.for_grades(board.variant).verdicts_on(board)[Direction.LEFT]
    assert verdict.figure == pytest.approx(0.849, abs=0.001)
    assert verdict.grade.is_serious
    assert Practice([verdict.as_puzzle()], keep=False).verdict(Direction.LEFT).grade.is_serious


def test_an_error_in_a_solved_game_always_costs_the_chance_that_is_shown():
    rules, careless = get_variant("2048", "2x3"), load_agent("greedy")
    games = [played(careless, seed=n, variant=rules) for n in range(30)]
    verdicts = [each for game in games for each in review(game).verdicts if each.advice.chances]
    errors = [each for each in verdicts if not each.grade.is_sound]
    assert errors and all(each.figure < each.advice.figure for each in errors)
    assert any(
        each.advice.analysis.share_lost(each.played) > 0.01 and each.grade.is_sound
        for each in verdicts
    )


def test_elsewhere_it_says_who_answered(run):
    usual = run("hint", UNTIDY, "--json").json
    assert (usual["agent"], usual["model"], usual["exact"]) == ("coach", "coach-2048", False)
    other = run(
        "hint", Game(size="3x5", seed=1).board.line, "--size", "3x5", "--large-spawn", 0.6, "--json"
    ).json
    assert (other["source"], other["model"], other["exact"]) == ("expectimax", None, False)


def test_a_chosen_model_or_agent_is_not_replaced(run, mine):
    assert run("eval", "--games", 1, "--json").json["agent"] == "ntuple"
    run("models", "use", "mine")
    assert run("hint", UNTIDY, "--depth", 1, "--json").json["agent"] == "ntuple"
    assert run("hint", UNTIDY, "--agent", "coach", "--json").json["model"] == "coach-2048"


def test_it_scores_the_optimum_and_eval_gives_the_share(run):
    best = run("eval", "--agent", "coach", "--size", "2x3", "--games", 4000, "--json").json
    assert abs(best["mean"] - 480.258) < best["ci95"] * 1.5
    poor = run("eval", "--agent", "greedy", "--size", "2x3", "--games", 20, "--json").json
    assert poor["share_of_optimum"] == pytest.approx(poor["mean"] / 480.258272)


def test_games_side_by_side_are_those_of_its_hints():
    coach, series = load_agent("coach"), Series(get_variant("2048", "2x3"), 3, seed=1)
    games = [played(coach, seed=series.game(n).seed, variant=series.variant) for n in range(3)]
    assert [end.score for end in series.play(coach).outcomes] == [game.score for game in games]


def test_an_endgame_table_serves_every_symmetry_and_any_large_tiles():
    solve(TWO_ROWS, goal=128)
    coach, board = load_agent("coach", depth=1), Board.parse(REAL)
    for symmetry in board.variant.size.symmetries:
        analysis = coach.analyse(turned(board, symmetry))
        assert (analysis.target, analysis.moves[analysis.best].value) == (
            128,
            pytest.approx(0.793029167),
        )
        assert [move.unvalued for move in analysis.moves.values()].count("unlocks") == 1
    # Large tiles that can merge are not locked, and other odds have other values.
    assert not coach.analyse(board.place(4, 9)).exact
    assert not coach.analyse(Board.parse(REAL, large_spawn=1)).exact


def test_a_move_that_a_table_has_no_figure_for_is_judged_by_search():
    solve(TWO_ROWS, goal=128)
    verdicts = Judge.for_grades(get_variant("2048")).verdicts_on(Board.parse(REAL))
    assert verdicts[Direction.LEFT].advice.analysis.exact
    assert not verdicts[Direction.DOWN].advice.analysis.exact


@pytest.mark.parametrize(
    ("solved", "board"),
    [
        (["--formation", "444", "--goal", 16], "256 128 256 128/8 4 4 8/2 0 0 4/0 2 0 0"),
        (["--formation", "L3", "--goal", 32], "2048 1024 512 2/256 128 64 4/2 2 0 0/0 0 0 0"),
        (
            ["x x x x/x x 2 4/x 2 0 0/x 0 0 0", "--goal", 128],
            "8192 4096 2048 1024/512 16384 2 4/32768 2 0 0/65536 0 0 0",
        ),
        (["--size", "4x4", "--goal", 8], "2 0 0 0/4 0 0 0/2 0 0 0/4 0 0 0"),
    ],
    ids=["a row", "a small goal", "no block", "no locks"],
)
def test_a_short_sighted_table_does_not_overrule_the_search(run, solved, board):
    before = run("hint", board, "--level", "best", "--json").json
    assert run("solve", *solved, "--keep").status == 0
    assert run("hint", board, "--level", "best", "--json").json == before


def test_a_model_named_like_a_bundled_one_gets_no_estimate(run, small_model, tmp_path):
    path = shutil.copy(small_model, tmp_path / "coach-2048.safetensors")
    hint = run("hint", UNTIDY, "--agent", "coach", "--model", path, "--json").json
    assert hint["rollouts"] and max(move["chance"] for move in hint["moves"].values()) < 0.6


def test_a_review_of_a_solved_game_is_exact(run, tmp_path):
    rules = get_variant("2048", "2x3")
    perfect = review(Judge.for_grades(rules).best_line(Game(rules, 1).board, 1000, seed=1))
    assert (perfect.is_exact, perfect.accuracy) == (True, 100)
    played(load_agent("random", seed=1), variant=rules).save(tmp_path / "game.json")
    assert "The grades are exact" in run("review", tmp_path / "game.json").out


@pytest.mark.parametrize(
    "agent", [["greedy"], ["ntuple"], ["dqn"], ["coach", "--depth", 1]], ids=str
)
def test_until_counts_only_a_merge_and_boards_take_turns(run, tmp_path, agent):
    wins = "2048 1024 1024 8/4096 64 128 256/8 16 32 64/32 64 128 256"
    lost = "2048 4 2 4/4 2 4 2/2 4 2 4/4 2 4 2"
    (tmp_path / "boards").write_text(f"# two boards\n{wins}\n\n{lost}\n")
    flags = "--boards", tmp_path / "boards", "--until", 2048, "--games", 5, "--json"
    report = run("eval", "--agent", *agent, *flags).json
    assert (report["made"], report["moves"]) == (0.6, 3)


@pytest.mark.parametrize(
    ("text", "flags", "cause"),
    [
        ("2 2 0 0/0 0 0 0/0 0 0 0/0 0 0 0\n2 2", [], "line 2: Found 2 cells"),
        ("\n", [], "holds no board"),
        ("2 0/0 2", ["--until", 100], "must be a tile"),
        ("2 0/0 2", ["--board", "2 0/0 2"], "not both"),
    ],
)
def test_bad_starts_are_refused(run, tmp_path, text, flags, cause):
    (tmp_path / "boards").write_text(text)
    result = run("eval", "--boards", tmp_path / "boards", *flags)
    assert result.status == 2 and cause in result.err


BLOCK = "16384 8192 4096 2/2048 1024 512 4/2 2 0 0/0 0 0 0"


def test_the_bundled_tables_know_the_block_in_any_symmetry_and_order():
    coach = load_agent("coach")
    for line in BLOCK, "16384 8192 4096 2/512 1024 2048 4/2 2 0 0/0 0 0 0":
        for symmetry in (board := Board.parse(line)).variant.size.symmetries:
            analysis = coach.analyse(turned(board, symmetry))
            assert (analysis.table, analysis.target) == ("block-512", 512)
            assert analysis.moves[analysis.best].value == pytest.approx(0.827, abs=0.001)


def test_the_coach_makes_32768_from_the_block(run):
    flags = "--board", BLOCK, "--until", 32768, "--games", 100, "--depth", 1, "--json"
    assert run("eval", "--agent", "coach", *flags).json["made"] > 0.7


@pytest.mark.parametrize(
    ("line", "table"),
    [
        ("32768 16384 8192 4096/512 1024 2048 2/2 2 0 0/0 0 0 0", "seven-row"),
        ("32768 16384 8192 2/4096 2048 1024 4/512 2 0 0/0 0 2 0", "seven-column"),
        ("16384 8192 4096 512/2048 1024 512 2/2 2 0 0/0 0 0 0", None),
    ],
)
def test_a_long_shot_is_taken_only_where_no_two_large_tiles_are_alike(line, table):
    coach, start = load_agent("coach", depth=1), Board.parse(line)
    assert coach.analyse(start).table == table
    assert hints_are_its_game(coach, start, until=32)


def test_its_games_are_those_of_its_hints_across_the_change_of_network():
    coach = load_agent("coach", depth=1)
    start = Board.parse("2048 1024 512 256/8 32 64 128/2 0 0 0/0 0 0 2")
    series = Series(start.variant, 1, seed=1, board=start, until=8192)
    game, models = series.game(0), set()
    while game.board.top_tile < 8192 and not game.is_over:
        game.move((hint := coach.analyse(game.board)).best)
        models.add(hint.model)
    assert series.play(coach).outcomes == [(game.board, game.score, game.move_count, True)]
    assert models - {None} == {"coach-2048", "coach-block"}


def test_with_no_limit_it_repeats_whatever_it_was_asked_before():
    boards, coach = played(load_agent("greedy")).boards[-12:-1], load_agent("coach")
    first = [coach.analyse(board) for board in boards]
    assert [coach.analyse(board) for board in boards[::-1]] == first[::-1]
    assert len({analysis.depth for analysis in first}) > 1


def test_a_weak_model_is_not_searched_deeply_for_the_danger_that_it_sees_everywhere(run):
    run("train", "--network", SMALL, "--games", 5, "--threads", 1, "--name", "weak")
    board = Board.parse("64 16 4 2/8 2 0 0/2 0 0 0/0 0 0 0")
    assert load_agent("coach", model="weak").analyse(board).depth == 2


def test_a_snake_goes_back_to_the_network_that_can_finish_it():
    coach = load_agent("coach", depth=1)
    start = Board.parse("16384 8192 4096 512/2 4 8 512/0 0 2 2/0 0 0 0")
    series = Series(start.variant, 1, seed=1, board=start, until=256)
    game, models = series.game(0), []
    while 256 not in game.board.tiles and not game.is_over:
        game.move((hint := coach.analyse(game.board)).best)
        models.append(hint.model)
    assert (models[0], models[-1]) == ("coach-block", "coach-2048")
    assert series.play(coach).outcomes == [(game.board, game.score, game.move_count, True)]
