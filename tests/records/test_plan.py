"""The one thing to work on, and the records that it comes from."""

import pytest

from tui2048 import Game, load_agent, review
from tui2048.engine.rules.variant import USUAL
from tui2048.engine.support.errors import InputError
from tui2048.records.plan import Plan
from tui2048.records.standings import Standings, row
from tui2048.records.themes import Theme
from tui2048.storage import deleting, puzzles, records, scores, settings
from tui2048.storage.saves import SavedGame
from tui2048.storage.scores import PERSONAL_SCALE, VALUE_SCALE, Errors

from helpers import amateurs_game, lost, played, put_away, reviewed
from helpers import row as top_row
from replay_writers import verse


def errors(scale=PERSONAL_SCALE, **by_theme):
    """Each theme has its count of errors, and what they cost in all."""
    counts = {theme: count for theme, (count, _) in by_theme.items()}
    return Errors(1000, counts, scale, {theme: cost for theme, (_, cost) in by_theme.items()})


def test_the_plan_goes_by_cost_and_not_by_count():
    plan = Plan.of([errors(room=(9, 0.5), corner=(1, 0.3)), errors(corner=(1, 0.3))])
    assert (plan.theme, plan.cost, plan.errors) == (Theme.CORNER, 0.6, 2)
    assert "twice in 2 games, and lost about 30 points of chance each time" in plan.text


def test_shares_of_value_are_never_added_to_chances():
    plan = Plan.of([errors(VALUE_SCALE, room=(1, 0.9)), errors(corner=(1, 0.1))])
    assert (plan.theme, plan.games) == (Theme.CORNER, 1)


def test_with_no_error_there_is_no_plan():
    assert Plan.of([]) is Plan.of([errors()]) is None
    assert review(played(load_agent("coach"), 5)).to_json()["plan"] is None


def test_a_reviews_plan_agrees_with_its_moves():
    told = review(amateurs_game(1), level=512).to_json()
    plan, costs = told["plan"], dict.fromkeys(told["themes"], 0)
    faulted = [move for move in told["moves"] if move["theme"] and move["cost"] >= 0.05]
    for move in faulted:
        costs[move["theme"]] += move["cost"]
    assert (plan["theme"], plan["cost"]) == (
        max(costs, key=costs.get),
        pytest.approx(max(costs.values())),
    )
    assert plan["moves"] == [move["number"] for move in faulted if move["theme"] == plan["theme"]]


def test_the_records_say_whether_the_weakness_is_shrinking(run):
    for count in (30, 30, 5, 5):
        scores.note_review(put_away(lost()), 50, errors(corner=(count, count / 10)))
    plan = run("stats", "--json").json["plan"]
    assert (plan["theme"], plan["trend"]) == ("corner", "improving")
    assert "It is shrinking: 5.0 in 1,000 moves lately, and 30.0 before." in run("stats").out


def test_a_strangers_replay_does_not_shape_the_plan(run):
    scores.note_review(put_away(lost()), 50, errors(chain=(1, 0.05)))
    assert run("review", verse(amateurs_game(1)), "--keep", "--json").json["plan"]["cost"] > 0.05
    assert Standings.load(USUAL).plan.theme == Theme.CHAIN


def test_a_lost_replay_and_a_win_are_finished(run):
    run("review", verse(game := played(load_agent("greedy"))), "--keep")
    assert "Aided: 1 played, 1 finished" in run("stats").out
    assert run("stats", "--json").json["aided"]["mean"] == game.score
    (won := Game(board=top_row(1024, 1024))).move("left")
    assert row(records.entry(put_away(won)))[-1] == "position, won"


def test_a_small_tile_that_every_game_made_gets_no_row():
    for seed in range(3):
        put_away(played(load_agent("random", seed=1), seed=seed))
    rates = Standings.load(USUAL).leagues["unaided"].rates(USUAL, 7)
    assert rates and all(rate < 1 for rate in rates.values())


def test_a_deleted_game_takes_its_review_and_its_best_score_along(run):
    games = sorted(
        (played(load_agent("greedy"), seed=seed) for seed in (1, 2)), key=lambda g: g.score
    )
    worse, better = map(put_away, games)
    reviewed(games[1], better)
    assert run("stats", "--delete", better, "--json").json == {"deleted": [better]}
    assert [game.name for game in records.entries()] == [worse]
    assert (scores.best("2048"), scores.accuracies()) == (games[0].score, {})
    assert "There is no game 'nothing'" in run("stats", "--delete", "nothing").err


def test_all_records_go_only_when_that_is_agreed_and_the_settings_stay(run):
    settings.store(theme="light")
    reviewed(lost(), put_away(lost()))
    assert (run("stats", "--delete-all").status, len(records.entries())) == (2, 1)
    assert run("stats", "--delete-all", "--yes").status == 0
    assert (records.entries(), puzzles.load("2048"), scores.accuracies()) == ([], [], {})
    assert settings.load().theme == "light"


def test_nothing_is_deleted_while_a_window_has_a_game_open():
    put_away(lost())
    saved = SavedGame(played(load_agent("greedy"), 5), wanted=lambda _: False)
    saved.flush()
    with pytest.raises(InputError, match="is open in a window"):
        deleting.delete_all()
    saved.close()
    assert len(records.entries()) == 2
