"""The limits that a container, Slurm or systemd sets on this process.

Each control group from the process's own up to the root may set one, and the tightest holds.
"""

from collections.abc import Callable, Iterator
from contextlib import suppress
from math import ceil
from pathlib import Path, PurePosixPath

MEMBERSHIP, MOUNT = Path("/proc/self/cgroup"), Path("/sys/fs/cgroup")


def free_memory() -> int | None:
    """The bytes left under the tightest memory limit, or None if there is none.

    File cache counts as free, since the system gives it up before it kills a process.
    """

    def free(group: Path, limit: str, used: str, prefix: str) -> int:
        counts = dict(line.split() for line in (group / "memory.stat").read_text().splitlines())
        cache = sum(int(counts.get(f"{prefix}{kind}_file", 0)) for kind in ("active", "inactive"))
        return _number(group / limit) - _number(group / used) + cache

    return _tightest(
        "memory",
        lambda group: free(group, "memory.max", "memory.current", ""),
        lambda group: free(group, "memory.high", "memory.current", ""),
        lambda group: free(group, "memory.limit_in_bytes", "memory.usage_in_bytes", "total_"),
    )


def cores() -> int | None:
    """How many cores the CPU quota can keep busy, or None if there is no quota."""

    def share(quota: int, period: int) -> int:
        if quota <= 0 or period <= 0:
            raise ValueError
        return ceil(quota / period)

    return _tightest(
        "cpu",
        lambda group: share(*map(int, (group / "cpu.max").read_text().split())),
        lambda group: share(
            _number(group / "cpu.cfs_quota_us"), _number(group / "cpu.cfs_period_us")
        ),
    )


def _tightest(controller: str, *readers: Callable[[Path], int]) -> int | None:
    """The lowest limit that any of the process's groups sets.

    There is a reader for each version of cgroups, which fails where its limit is not set.
    """
    limits = []
    for group in _groups(controller):
        for read in readers:
            with suppress(OSError, ValueError, TypeError):
                limits.append(read(group))
    return min(limits, default=None)


def _groups(controller: str) -> Iterator[Path]:
    """The folders of the process's control group and of its parents.

    In a container, that group is the root of the mount.
    """
    yield from (MOUNT, MOUNT / controller)
    with suppress(OSError, ValueError):
        for line in MEMBERSHIP.read_text().splitlines():
            _, controllers, name = line.split(":", 2)
            if not controllers or controller in controllers.split(","):
                group = PurePosixPath(name.lstrip("/"))
                yield from (MOUNT / controllers / folder for folder in (group, *group.parents))


def _number(file: Path) -> int:
    return int(file.read_text())
