"""Compiled kernels, kept between runs.

numba's own cache is not used. It misses edits to a callee in another file, falls back to
`__pycache__` when its folder can't be written, and runs a damaged file without checking it. Here
each kernel is one file that starts with its own SHA-256, and is named after its `fingerprint`.
The calls into numba are those that its cache makes. They are private, so where a release has
changed them, kernels are compiled on every run.
"""

import hashlib
import pickle
import shutil
import sys
import time
from contextlib import suppress
from pathlib import Path
from typing import Any

import numba
from numpy import __version__ as numpy_version
from platformdirs import user_cache_path

from ..support.files import replacing

_CHECK_BYTES = 32
_KEEP_SECONDS = 30 * 24 * 3600
#: What can go wrong with the cache: errors of the disk, and of a numba whose private parts have
#: changed.
_FAILURES = (OSError, ImportError, AttributeError, TypeError, ValueError, pickle.PickleError)


def load(dispatcher: Any, name: str) -> bool:
    """Give a dispatcher its code, if that is kept and whole."""
    with suppress(*_FAILURES):
        from numba.core.compiler import CompileResult
        from numba.core.compiler_lock import global_compiler_lock

        data = _path(name).read_bytes()
        if data[:_CHECK_BYTES] == _check(name, payload := data[_CHECK_BYTES:]):
            with global_compiler_lock:
                code = CompileResult._rebuild(dispatcher.targetctx, *pickle.loads(payload))
                dispatcher.add_overload(code)
            with suppress(OSError):
                _path(name).touch()  # It is in use, so `_prune` leaves it.
            return True
    return False


def save(dispatcher: Any, name: str) -> None:
    """Keep a dispatcher's code for later runs. A failure is ignored, since it only costs time."""
    with suppress(*_FAILURES):
        from numba.core import serialize
        from numba.core.compiler_lock import global_compiler_lock

        (code,) = dispatcher.overloads.values()
        if code.library.has_dynamic_globals:  # It holds addresses, which the next run won't share.
            return
        with global_compiler_lock:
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
    versions = f"{numba.__version__}{numpy_version}{sys.version}"
    return _root() / f"{digest((versions + name).encode())}.kernel"


def _root() -> Path:
    return Path(numba.config.CACHE_DIR or user_cache_path("tui2048")) / "kernels"


def _prune() -> None:
    """Remove what has not been used for a month. Earlier releases kept a folder each."""
    for path in _root().iterdir():
        if time.time() - path.stat().st_mtime < _KEEP_SECONDS:
            continue
        if path.is_dir():
            shutil.rmtree(path, ignore_errors=True)
        else:
            path.unlink()
