import pytest

from helpers import TRAP


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["dance"], "No such command"),
        (["hint", TRAP, "--fast"], "--fast"),
        (["hint"], "No board was given"),
        (["hint", "2 2 3"], "Found 3 cells"),
        (["hint", "missing.txt"], "neither a board nor a file"),
        (["hint", "--many", "missing.txt"], "missing.txt"),
        (["hint", TRAP, "--depth", "13"], "limit of 12"),
        (["hint", TRAP, "--depth", "deep"], "--depth"),
        (["hint", TRAP, "--think-ms", "0"], "Thinking time"),
        (["hint", TRAP, "--variant", "4096"], "choose 2048 or 2584"),
        (["hint", TRAP, "--agent", "oracle"], "no agent 'oracle'"),
        (["hint", TRAP, "--model", "nobody"], "no model or model file 'nobody'"),
        (["hint", TRAP, "--model", "\x1b[2J"], r"'\x1b[2J'"),
        (["hint", TRAP, "--model", __file__], "not a format that tui2048 reads"),
        (["hint", TRAP, "--agent", "greedy", "--model", "coach-2048"], "takes no model"),
        (["eval", "--model", "coach-2048", "--variant", "2584"], "plays 2048, not 2584"),
        (["eval", "--agent", "dqn", "--model", "coach-2048"], "for the ntuple agent, not dqn"),
        (["eval", "--agent", "ntuple", "--simulations", "5"], "are for mcts"),
        (["eval", "--guide", "random", "--model", "coach-2048"], "take no model"),
        (["eval", "--simulations", "0"], "simulations must be from 1"),
        (["eval", "--backup", "best"], "no backup 'best'"),
        (["eval", "--agent", "nowhere:Agent"], "No module named 'nowhere'"),
        (["train", "--agent", "dqn", "--preset", "td-after"], "trains ntuple, not dqn"),
        (["train", "--agent", "dqn", "--lambda", "0.5"], "no setting 'lam' for dqn"),
        (["train", "--steps", "5"], "no setting 'steps' for ntuple"),
        (["train", "--agent", "dqn", "--state", "before", "--symmetry"], "needs --state after"),
        (["train", "--agent", "dqn", "--channels", "8", "--relations"], "need --channels 0"),
        (["train", "--agent", "dqn", "--dense", "8x"], "not a list of dense layers"),
        (["train", "--agent", "dqn", "--memory", "8"], "memory must be from"),
        (["train", "--simulations", "5"], "needs --order backward"),
        (["plot", "coach-2048", "--measure", "loss"], "has no measure 'loss'"),
        (["eval", "--games", "0"], "games must be from 1"),
        (["eval", "--threads", "0"], "threads must be from 1"),
        (["eval", "--board", "0 " * 16], "board is empty"),
        (["train", "--preset", "magic"], "no preset 'magic'"),
        (["train", "--name", "../escape"], "can't name a model"),
        (["train", "--network", "01x"], "neither a pattern"),
        (["train", "--rate", "nan"], "rate must be"),
        (["train", "--minutes", "-1"], "minutes must be"),
        (["train", "--lambda", "2"], "Lambda must be"),
        (["train", "--threads", "0"], "threads must be from 1"),
        (["train", "--agent", "greedy"], "Only ntuple and dqn"),
        (["train", "--resume"], "no model to resume"),
        (["train", "--resume", "--name", "coach-2048"], "can't be changed"),
        (["models", "use", "nobody"], "no model or model file"),
        (["models", "export", "coach-2048", "no/such/place"], "no folder"),
        (["models", "import", __file__], "not a format that tui2048 reads"),
        (["models", "remove", "coach-2048"], "can't be changed"),
        (["models", "show", "coach-2048", "--csv", "--json"], "not both"),
        (["plot", "coach-2048", "--tile", "3"], "not a tile"),
        (["plot", "coach-2048", "--out", "curve.gif"], ".png or .svg"),
        (["compare", "td-after", "magic"], "no preset 'magic'"),
        (["compare", "td-after", "--seeds", "0"], "seeds must be"),
        (["compare", "td-after", "--eval-games", "0"], "games must be"),
        (["train", "--presets", "missing.toml"], "Can't read the presets"),
        (["train", "--preset", "td-replay", "--lambda", "0.5"], "needs --lambda 0"),
        (["play", "--board", "2 2"], "Found 2 cells"),
        (["play", "--model", "nobody"], "no model or model file"),
        (["play"], "needs a terminal"),
        ([], "needs a terminal"),
        (["--seed", "1"], "needs a terminal"),
        (["play", "--daily", "--seed", "1"], "has its own seed"),
        (["watch", "--speed", "0"], "speed must be"),
        (["watch", "--speed", "fast"], "a number or max"),
        (["watch", "--versus", "coach-2584"], "plays 2584, not 2048"),
        (["watch"], "needs a terminal"),
        (["review"], "No game has been played yet"),
        (["review", "nowhere.json"], "no game or file 'nowhere.json'"),
        (["review", __file__], "not a format that tui2048 reads"),
        (["stats", "--variant", "3"], "choose 2048 or 2584"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_bad_input_gets_a_plain_line_and_status_2(run, arguments, cause):
    result = run(*arguments)
    assert (result.status, result.out) == (2, "")
    assert cause in result.err
    assert len(result.err.splitlines()) <= 2


def test_a_data_directory_that_cant_be_made_is_a_plain_failure(run, tmp_path, monkeypatch):
    (tmp_path / "file").touch()
    monkeypatch.setenv("TUI2048_HOME", str(tmp_path / "file" / "home"))
    result = run("train", "--games", 1)
    assert (result.status, str(tmp_path / "file") in result.err) == (1, True)
    assert len(result.err.splitlines()) == 1
