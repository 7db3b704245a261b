"""The one kind of thread that the app starts."""

import threading
from collections.abc import Callable


class Worker(threading.Thread):
    """Runs a function behind the screens. Quitting does not wait for it, as it may be compiling."""

    @classmethod
    def started(cls, function: Callable[..., object], *arguments: object) -> "Worker":
        worker = cls(target=function, args=arguments, daemon=True)
        worker.start()
        return worker

    @classmethod
    def any_is_running(cls) -> bool:
        return any(isinstance(thread, cls) for thread in threading.enumerate())
