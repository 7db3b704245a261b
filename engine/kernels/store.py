"""Compiled kernels, kept between runs.

numba's own cache is not used. It misses edits to a callee in another file, falls back to
`__pycache__` when its folder can't be written, and runs a damaged file without checking it. Here
each kernel is one file that starts with its own SHA-256, in a folder named after all the sources.
The calls into numba are those that its cache makes. They are private, so where a release has
changed them, kernels are compiled on every run.
"""

import hashlib
import pickle
import shutil
import sys
import time
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any

import numba
from numba.core import serialize
from numba.core.compiler import CompileResult
from numba.core.compiler_lock import global_compiler_lock
from numpy import __version__ as numpy_version
from platformdirs import user_cache_path

from ..files import replacing

_CHECK_BYTES = 32
_KEEP_SECONDS = 30 * 24 * 3600


def load(dispatcher: Any, name: str) -> bool:
    """Give a dispatcher its code, if that is kept and whole."""
    with suppress(OSError, AttributeError, TypeError, pickle.UnpicklingError), global_compiler_lock:
        data = _path(name).read_bytes()
        if data[:_CHECK_BYTES] == _check(name, payload := data[_CHECK_BYTES:]):
            code = CompileResult._rebuild(dispatcher.targetctx, *pickle.loads(payload))
            dispatcher.add_overload(code)
            return True
    return False


def save(dispatcher: Any, name: str) -> None:
    """A cache that can't be written costs time, and nothing else."""
    (code,) = dispatcher.overloads.values()
    with suppress(OSError, AttributeError, TypeError, pickle.PicklingError), global_compiler_lock:
        if code.library.has_dynamic_globals:  # It holds addresses, which the next run won't share.
            return
        payload = serialize.dumps(code._reduce())
        _root().mkdir(parents=True, exist_ok=True)
        with replacing(_path(name)) as file:
            file.write(_check(name, payload) + payload)
        _prune()


def digest(data: bytes) -> str:
    return hashlib.sha256(data).hexdigest()[:16]


def _check(name: str, payload: bytes) -> bytes:
    return hashlib.sha256(name.encode() + payload).digest()


def _path(name: str) -> Path:
    return _root() / f"{digest(name.encode())}.kernel"


@cache
def _root() -> Path:
    engine = Path(__file__).parent.parent
    sources = sorted([*engine.rglob("*.py"), *engine.with_name("agents").rglob("*.py")])
    versions = f"{numba.__version__}{numpy_version}{sys.version}".encode()
    key = digest(b"".join([versions, *(source.read_bytes() for source in sources)]))
    return Path(numba.config.CACHE_DIR or user_cache_path("tui2048")) / "kernels" / key


def _prune() -> None:
    """Remove the code of other releases, once it is a month old."""
    for folder in _root().parent.iterdir():
        if folder != _root() and time.time() - folder.stat().st_mtime > _KEEP_SECONDS:
            shutil.rmtree(folder, ignore_errors=True)
