"""The `tui2048` program, also run by `python -m tui2048`."""

import gc
import io
import os
import sys


def run() -> None:
    # Importing Textual or numba makes a great many objects that all live until the end.
    # Looking for garbage among them, on the way in and out, would take half a second.
    gc.set_threshold(100_000)
    # Our own threads fill the cores, and a DQN's products are too small to share among more.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    from tui2048.app.jobs.worker import Worker
    from tui2048.display import lookalikes
    from tui2048.engine.support import windows

    windows.end_with_the_console()
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors=lookalikes.HANDLER)
    from tui2048.cli import main

    status = main()
    try:
        sys.stdout.flush()
    except OSError as error:
        # What could not be written would be tried again on the way out, with a traceback.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        if not windows.is_closed_pipe(error):
            print(f"Can't write the output: {error.strerror}.", file=sys.stderr)
        status = status or 1
    if Worker.any_is_running():
        # The app has ended and all is saved, but its agent may still be compiling. A normal exit
        # would take LLVM apart under that thread, and crash.
        sys.stderr.flush()
        os._exit(status)
    gc.freeze()
    sys.exit(status)


if __name__ == "__main__":
    run()
