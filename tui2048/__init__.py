"""2048 in the terminal, and as a library. Importing this loads neither Textual nor numba."""

from tui2048.agents.base import Agent, Analysis, Limit, MoveAnalysis
from tui2048.engine.board import Board, Direction
from tui2048.engine.game import Game
from tui2048.engine.rules.variant import Variant
from tui2048.engine.support.errors import InputError
from tui2048.library.agents import load_agent
from tui2048.library.boards import afterstates
from tui2048.library.comparison import compare, plot_curves
from tui2048.library.evaluation import evaluate
from tui2048.library.models import Model, load_model
from tui2048.library.reviewing import review
from tui2048.library.solving import solve
from tui2048.library.training import train

__all__ = [
    "Agent",
    "Analysis",
    "Board",
    "Direction",
    "Game",
    "InputError",
    "Limit",
    "Model",
    "MoveAnalysis",
    "Variant",
    "afterstates",
    "compare",
    "evaluate",
    "load_agent",
    "load_model",
    "plot_curves",
    "review",
    "solve",
    "train",
]
