"""A job's limits, on a made-up tree of control groups."""

import pytest

from tui2048.agents.machine import cgroups, memory
from tui2048.agents.machine.cores import usable_cores


@pytest.fixture
def groups(tmp_path, monkeypatch):
    monkeypatch.setattr(cgroups, "MOUNT", tmp_path)
    monkeypatch.setattr(cgroups, "MEMBERSHIP", tmp_path / "membership")

    def write(files):
        for name, text in files.items():
            (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
            (tmp_path / name).write_text(f"{text}\n")

    return write


def test_the_tightest_limit_above_a_job_holds_and_file_cache_is_free(groups):
    groups({"membership": "0::/slurm/job/step", "slurm/job/cpu.max": "50000 100000"})
    for group, limit in {"slurm": 9000, "slurm/job": 1000, "slurm/job/step": "max"}.items():
        stat = "anon 500\nactive_file 100\ninactive_file 200"
        files = {"max": limit, "current": 800, "stat": stat}
        groups({f"{group}/memory.{name}": text for name, text in files.items()})
    assert (memory.free_memory(), usable_cores()) == (500, 1)


def test_version_1_is_read_too(groups):
    groups(
        {
            "membership": "4:memory:/job\n3:cpu,cpuacct:/job",
            "memory/job/memory.limit_in_bytes": 1000,
            "memory/job/memory.usage_in_bytes": 900,
            "memory/job/memory.stat": "total_inactive_file 50",
            "cpu,cpuacct/job/cpu.cfs_quota_us": 250_000,
            "cpu,cpuacct/job/cpu.cfs_period_us": 100_000,
        }
    )
    assert (cgroups.free_memory(), cgroups.cores()) == (150, 3)


def test_no_limit_is_none(groups):
    groups({"membership": "0::/", "cpu.max": "max 100000", "cpu/cpu.cfs_quota_us": -1})
    assert (cgroups.free_memory(), cgroups.cores()) == (None, None)
