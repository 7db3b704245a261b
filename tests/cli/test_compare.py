import csv
import json
import socket
import subprocess
import sys
from concurrent.futures import Future

import psutil
import pytest

from tui2048 import load_model
from tui2048.agents.machine import memory
from tui2048.agents.training import sweep

from helpers import SMALL, interrupt, wait_until


@pytest.fixture
def compare(tmp_path):
    """The words that compare two small presets."""
    (tmp_path / "own.toml").write_text(
        f'[quick]\nnetwork = "{SMALL}"\ngames = 1500\n[slow]\nbase = "quick"\nrate = 0.001\n'
    )
    return "compare", "quick", "slow", "--presets", tmp_path / "own.toml", "--eval-games", 100


def test_a_row_for_each_preset_as_json_csv_or_a_table(run, compare):
    quick, slow = run(*compare, "--seeds", 2, "--json").json["rows"]
    assert (quick["preset"], slow["preset"], quick["eval_games"]) == ("quick", "slow", 200)
    assert quick["max"] > quick["mean"] > slow["mean"] + quick["ci95"] + slow["ci95"]
    assert quick["mean"] == pytest.approx(sum(quick["seed_means"]) / 2)
    assert quick["reach"]["16"] == 1 > quick["reach"]["2048"]
    assert quick["seconds"] > 0 < quick["peak_mb"]

    as_csv = run(*compare, "--seeds", 2, "--csv")
    rows = list(csv.DictReader(as_csv.out.splitlines()))
    assert (float(rows[0]["mean"]), float(rows[1]["reach_16"])) == (quick["mean"], 1)
    assert float(rows[0]["seed_2"]) == quick["seed_means"][1]
    assert as_csv.err == "Reusing quick, seeds 1, 2.\nReusing slow, seeds 1, 2.\n"
    table = " ".join(run(*compare, "--seeds", 2).out.split())
    assert f"quick {quick['mean']:,.0f} {quick['seed_ci95']:,.0f}" in table


def test_an_interrupted_sweep_goes_on_where_it_stopped(run, start, compare):
    process = start(*compare, "--seeds", 2, "--jobs", 1)
    assert process.stderr.readline().startswith("1 of 4")
    interrupt(process)
    assert "runs kept" in process.communicate()[1]
    assert process.returncode == 130
    rest = run(*compare, "--seeds", 2)
    assert ("1 of 4" in rest.err, "4 of 4" in rest.err) == (False, True)


def test_a_killed_sweep_leaves_no_worker_running(start, compare):
    def workers():
        children = psutil.Process(process.pid).children()
        if sys.platform == "win32":  # There a worker has no helper process beside it.
            return children
        return [child for child in children if "spawn_main" in str(child.cmdline())]

    process = start(*compare, "--games", 10**7, "--jobs", 1)
    wait_until(workers)
    (worker,) = workers()
    process.kill()
    wait_until(lambda: not worker.is_running() or worker.status() == psutil.STATUS_ZOMBIE, 60)


def test_no_more_trials_run_at_once_than_fit():
    started = []

    def submit(trial):
        started.append(trial)
        future = Future()
        future.set_result(None)
        return future

    finished = sweep._as_finished([5, 4, 3, 20], submit, lambda together: sum(together) <= 10)
    next(finished)
    assert started == [5, 4]
    assert (len(list(finished)), started) == (3, [5, 4, 3, 20])


def test_a_run_too_large_for_memory_is_refused_before_any_work(run, compare, monkeypatch):
    monkeypatch.setattr(memory, "free_memory", lambda: 2**30)
    result = run(*compare, "td-2584")
    assert (result.status, "needs 10.5" in result.err, " of " in result.err[:6]) == (2, True, False)


@pytest.fixture
def port():
    """A free one, for the tests of a cluster."""
    pytest.importorskip("distributed")
    with socket.create_server(("127.0.0.1", 0)) as listener:
        return listener.getsockname()[1]


def test_an_unreachable_scheduler_is_refused(run, compare, port, monkeypatch):
    monkeypatch.setattr(sweep, "_CONNECT_SECONDS", 0.5)
    result = run(*compare, "--scheduler", f"127.0.0.1:{port}")
    assert (result.status, result.err.startswith("No Dask scheduler answers")) == (2, True)


def dask(folder, *words):
    command = [sys.executable, "-m", "dask", *words, "--host", "127.0.0.1"]
    command += ["--no-dashboard", "--dashboard-address", "127.0.0.1:0"]
    return subprocess.Popen(command, cwd=folder, stderr=subprocess.DEVNULL)


def test_a_cluster_finishes_the_sweep_when_a_worker_is_killed(
    run, start, compare, port, tmp_path, monkeypatch
):
    from distributed import Client

    address, study = (
        f"tcp://127.0.0.1:{port}",
        (*compare, "--seeds", 2, "--with", "random", "--json"),
    )
    with monkeypatch.context() as elsewhere:
        elsewhere.setenv("TUI2048_HOME", str(tmp_path / "unused"))
        cluster = [dask(tmp_path, "scheduler", "--port", str(port))]
        cluster += [
            dask(tmp_path, "worker", address, "--nthreads", "1", "--no-nanny") for _ in range(2)
        ]
    try:
        with Client(address, timeout=60) as client:
            client.wait_for_workers(2, timeout=60)
            process = start(*study, "--keep-models", "--scheduler", address)
            wait_until(lambda: all(client.processing().values()))
            cluster[1].kill()
        out, err = process.communicate(timeout=240)
    finally:
        for member in cluster:
            member.kill()
            member.wait()
    assert process.returncode == 0, err
    assert not (tmp_path / "unused").exists()
    assert load_model(json.loads(out)["rows"][0]["models"][1]).info.total_games == 1500
    monkeypatch.setenv("TUI2048_HOME", str(tmp_path / "local"))
    local = run(*study).json["rows"]
    assert [row["mean"] for row in json.loads(out)["rows"]] == [row["mean"] for row in local]


def test_a_cluster_says_when_it_waits_stops_with_its_client_and_can_be_lost(
    start, compare, port, tmp_path
):
    from distributed import Client

    address, scheduler = f"tcp://127.0.0.1:{port}", dask(tmp_path, "scheduler", "--port", str(port))
    endless, cluster = (*compare, "--games", 10**7, "--scheduler", address), [scheduler]
    try:
        with Client(address, timeout=60) as client:
            process = start(*endless)
            assert "Waiting for a worker" in process.stderr.readline()
            cluster.append(dask(tmp_path, "worker", address, "--nthreads", "1", "--no-nanny"))

            def is_busy():
                return any(client.run(lambda dask_worker: len(dask_worker.active_keys)).values())

            wait_until(is_busy)
            interrupt(process)
            wait_until(lambda: not is_busy(), 60)
            process = start(*endless)
            wait_until(is_busy)
        scheduler.kill()
        said = process.communicate(timeout=120)[1]
    finally:
        for member in cluster:
            member.kill()
            member.wait()
    assert (process.returncode, "was lost" in said, "Traceback" in said) == (1, True, False), said
