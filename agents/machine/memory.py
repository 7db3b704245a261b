"""Large arrays: checking that they fit, and allocating them on huge pages."""

import contextlib
import mmap
from typing import Any

import numpy as np
import psutil
from numpy.typing import DTypeLike, NDArray

from tui2048.engine.support.errors import InputError

from . import cgroups

_HUGE_PAGE = 2 << 20


def free_memory() -> int:
    """The bytes that can be allocated now, within any limit on the container, job or process."""
    free = int(psutil.virtual_memory().available)
    if (allowed := cgroups.free_memory()) is not None:
        free = min(free, allowed)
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


def commit(*arrays: NDArray[Any]) -> None:
    """Touch every page of some zeroed arrays now, so that later work never waits for one."""
    for array in arrays:
        array[:: mmap.PAGESIZE // array.itemsize] = 0
