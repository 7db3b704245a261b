"""An agent on a thread of its own, so that the board never waits for it."""

import queue
import threading
from collections.abc import Callable
from dataclasses import dataclass

from textual.message import Message
from textual.message_pump import MessagePump

from tui2048.agents.base import Agent, Stop
from tui2048.engine import compiling
from tui2048.engine.errors import describe
from tui2048.engine.rules import Variant
from tui2048.roster import AgentChoice

#: Work for the agent. It should end soon after the `Stop` is set.
Job = Callable[[Agent, Stop], object]


@dataclass
class _Reply(Message):
    _cancelled: Stop

    @property
    def stale(self) -> bool:
        """Whether its job was cancelled, perhaps while this message was on its way."""
        return self._cancelled.is_set()


class Adviser:
    """Runs one job at a time, and posts the result to a screen."""

    @dataclass
    class Answered(_Reply):
        agent: Agent
        result: object

    @dataclass
    class Failed(_Reply):
        cause: str

    class Compiling(Message):
        pass

    def __init__(self, screen: MessagePump, choice: AgentChoice, variant: Variant) -> None:
        self._screen, self._choice, self._variant = screen, choice, variant
        self._agent: Agent | None = None
        self._stop = Stop()
        self._jobs: queue.SimpleQueue[tuple[Job, Stop] | None] = queue.SimpleQueue()
        # A daemon, so that quitting need not wait for a compilation.
        threading.Thread(target=self._serve, name="adviser", daemon=True).start()

    def ask(self, job: Job) -> None:
        """Cancel the job in hand and start this one."""
        self.cancel()
        self._stop = Stop()
        self._jobs.put((job, self._stop))

    def warm_up(self) -> None:
        """Load the agent now, in silence. A failure shows when it is next asked."""
        unwanted = Stop()
        unwanted.set()
        self._jobs.put((lambda agent, stop: None, unwanted))

    def cancel(self) -> None:
        self._stop.set()

    def close(self) -> None:
        self.cancel()
        self._jobs.put(None)

    def _serve(self) -> None:
        while work := self._jobs.get():
            job, stop = work
            try:
                agent = self._ready_agent()
                if not stop.is_set():
                    self._screen.post_message(self.Answered(stop, agent, job(agent, stop)))
            except Exception as error:
                self._screen.post_message(self.Failed(stop, describe(error)))

    def _ready_agent(self) -> Agent:
        if self._agent is None:
            agent = self._choice.build(self._variant)
            with compiling.announced(lambda: self._screen.post_message(self.Compiling())):
                agent.prepare(self._variant)
            self._agent = agent
        return self._agent
