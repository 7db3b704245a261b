from tui2048 import load_agent
from tui2048.storage import puzzles

from helpers import TRAP, lost, played, put_away


def test_the_json_has_its_fixed_shape(run, tmp_path):
    lost().save(tmp_path / "game.json")
    review = run("review", tmp_path / "game.json", "--json").json
    (move,) = review["moves"]
    assert move.items() >= {"number": 1, "played": "right", "best": "up"}.items()
    assert (move["grade"], move["loss"] > 0, review["accuracy"] < 1) == ("blunder", True, True)
    assert puzzles.load("2048") == []


def test_by_default_the_last_game_is_reviewed_and_remembered(run):
    put_away(played(load_agent("random", seed=1), 5))
    name = put_away(lost())
    text = run("review").out
    assert text.startswith(f"{name}: 0 points in 1 move\n")
    assert f"Move 1: {TRAP}\n  Blunder: right took your chance of 1024 from " in text
    assert " to 0%.\n  After right, any new tile ends the game. Up is safe.\n" in text
    assert "after right, any new tile would leave no move. Up was safe.\n" in text
    assert "right took the coach's chance of 2048 from ~" in run("review", "--level", "best").out
    assert len(puzzles.load("2048")) == len(run("stats", "--json").json["accuracy"]) == 1


def test_another_judge_can_be_chosen_and_leaves_the_records_alone(run):
    name = put_away(played(load_agent("greedy"), 30))
    review = run("review", name, "--agent", "greedy", "--json").json
    assert (review["accuracy"], review["counts"]["best"]) == (100, 30)
    assert run("stats", "--json").json["accuracy"] == []


def test_stats_ranks_aided_games_apart(run):
    games = [played(load_agent("random", seed=seed), seed=seed) for seed in range(4)]
    games[3].notes.hints = 1
    for game in games:
        put_away(game)
    stats, scores = run("stats", "--json").json, [game.score for game in games]
    assert [game["score"] for game in stats["history"]] == scores[::-1]
    assert [game["score"] for game in stats["unaided"]["best"]] == sorted(scores[:3])[::-1]
    assert (stats["unaided"]["mean"], stats["unaided"]["reach"]["16"]) == (sum(scores[:3]) / 3, 1)
    assert [game["aids"] for game in stats["aided"]["best"]] == [["hints"]]
    assert "Unaided: 3 played, 3 finished" in run("stats").out


def test_stats_says_when_there_is_nothing_yet(run):
    assert "No game of 2584" in run("stats", "--variant", 2584).out


def test_a_kept_review_is_that_of_the_judge_that_is_asked_for(run, mine):
    name = put_away(played(load_agent("greedy"), 10))
    run("models", "use", "mine")
    levels = [run("review", name, *level, "--json").json for level in ([], ["--level", "best"])]
    assert [review["level"] for review in levels] == [1024, "best"]
    assert [review["moves"][0]["your_chance"] is None for review in levels] == [False, True]
