"""Large tables: checking that they fit, and allocating them on huge pages."""

import contextlib
import mmap
from pathlib import Path
from typing import Any

import numpy as np
import psutil
from numpy.typing import DTypeLike, NDArray

from tui2048.engine.errors import InputError

_HUGE_PAGE = 2 << 20
_CGROUP = Path("/sys/fs/cgroup")
#: The limit, the use, and the statistics that say how much of the use is mere file cache.
_CONTAINER_FILES = (
    ("memory.max", "memory.current", "memory.stat"),
    ("memory/memory.limit_in_bytes", "memory/memory.usage_in_bytes", "memory/memory.stat"),
)


def free_memory() -> int:
    """The bytes that can be allocated now, within any limit on the container or process."""
    free = int(psutil.virtual_memory().available)
    for names in _CONTAINER_FILES:
        with contextlib.suppress(OSError, ValueError):
            limit, used, statistics = ((_CGROUP / name).read_text() for name in names)
            counts = dict(line.split() for line in statistics.splitlines())
            free = min(free, int(limit) - int(used) + int(counts.get("inactive_file", 0)))
    if hasattr(psutil, "RLIMIT_AS"):
        process = psutil.Process()
        if (cap := process.rlimit(psutil.RLIMIT_AS)[0]) != psutil.RLIM_INFINITY:
            free = min(free, cap - process.memory_info().vms)
    return max(free, 0)


def require(size: int, what: str, advice: str = "") -> None:
    """Refuse now, rather than be killed later, when `size` bytes are not free."""
    if size > (free := free_memory()):
        raise InputError(
            f"{what} needs {size / 2**30:.2f} GiB of memory, and {free / 2**30:.2f} GiB is free. "
            f"{advice}".strip()
        )


def zeros(count: int, dtype: DTypeLike) -> NDArray[Any]:
    """A zeroed array that starts on a page, in huge pages where the system offers them."""
    size = count * np.dtype(dtype).itemsize
    private = {"flags": mmap.MAP_PRIVATE} if hasattr(mmap, "MAP_PRIVATE") else {}
    pages = mmap.mmap(-1, size + _HUGE_PAGE, **private)
    if hasattr(mmap, "MADV_HUGEPAGE"):
        with contextlib.suppress(OSError):
            pages.madvise(mmap.MADV_HUGEPAGE)
    start = -np.frombuffer(pages, np.uint8).ctypes.data % _HUGE_PAGE
    return np.frombuffer(pages, dtype, count, start)


def commit(*tables: NDArray[Any]) -> None:
    """Touch every page of some zeroed tables now, so that later work never waits for one."""
    for table in tables:
        table[:: mmap.PAGESIZE // table.itemsize] = 0
