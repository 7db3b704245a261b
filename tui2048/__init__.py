"""2048 in the terminal, and as a library. Importing this loads neither Textual nor numba."""

from tui2048.agents.base import Agent, Analysis, Limit, MoveAnalysis
from tui2048.engine.board import Board, Direction
from tui2048.engine.errors import InputError
from tui2048.engine.game import Game
from tui2048.moved import forward_old_names
from tui2048.services.roster import load_agent
from tui2048.services.solving import solve

forward_old_names()

__all__ = [
    "Agent",
    "Analysis",
    "Board",
    "Direction",
    "Game",
    "InputError",
    "Limit",
    "MoveAnalysis",
    "load_agent",
    "solve",
]
