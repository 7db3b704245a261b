"""What Windows needs beyond Python's standard library. Elsewhere these do the plain thing."""

import errno
import os
import signal
import sys
import time
from pathlib import Path
from typing import BinaryIO

if sys.platform == "win32":
    import ctypes
    import msvcrt
    from ctypes import wintypes

    _kernel32 = ctypes.WinDLL("kernel32", use_last_error=True)
    _kernel32.CreateFileW.restype = wintypes.HANDLE
    _GENERIC_READ, _SHARE_ALL, _OPEN_EXISTING = wintypes.DWORD(0x80000000), 7, 3
    _CTRL_C, _CTRL_BREAK = 0, 1
    #: Longer than Windows gives a program whose console is closed, which is five seconds.
    _CLOSING_SECONDS = 60

    @ctypes.WINFUNCTYPE(wintypes.BOOL, wintypes.DWORD)
    def _on_console_event(event: int) -> bool:
        """Windows calls this on a thread of its own, and ends the process once it returns."""
        if event == _CTRL_C:
            return False  # Python's own handler takes it.
        signal.raise_signal(signal.SIGTERM)
        if event != _CTRL_BREAK:
            time.sleep(_CLOSING_SECONDS)
        return True

    def end_with_the_console() -> None:
        """Have Ctrl-Break and the closing of the console raise SIGTERM, so that work is saved."""
        _kernel32.SetConsoleCtrlHandler(_on_console_event, True)

    def open_shared(path: Path) -> BinaryIO:
        """Open a file to read, so that it can still be renamed or removed while it is open."""
        handle = _kernel32.CreateFileW(
            os.fspath(path), _GENERIC_READ, _SHARE_ALL, None, _OPEN_EXISTING, 0, None
        )
        if handle == wintypes.HANDLE(-1).value:
            error = ctypes.WinError(ctypes.get_last_error())
            raise OSError(error.errno, error.strerror, os.fspath(path))
        return os.fdopen(msvcrt.open_osfhandle(handle, os.O_RDONLY), "rb", buffering=0)

else:

    def end_with_the_console() -> None:
        """Nothing is needed: a closed terminal sends SIGHUP."""

    def open_shared(path: Path) -> BinaryIO:
        """Open a file to read. It can still be renamed or removed while it is open."""
        return path.open("rb", buffering=0)


def is_closed_pipe(error: BaseException) -> bool:
    """Whether a write failed as its reader has gone. Windows calls that an invalid argument."""
    if sys.platform == "win32" and isinstance(error, OSError) and error.errno == errno.EINVAL:
        return error.filename is None
    return isinstance(error, BrokenPipeError)
