"""What every agent takes and gives."""

from .agent import Agent, LoadingAgent, NotCoveredError, Preparable, ValueFunction
from .analysis import Analysis, Credit, MoveAnalysis, best_of
from .chances import Chances, Source, next_goal
from .limit import (
    DEFAULT_THINK_MS,
    MAX_DEPTH,
    MAX_SIMULATIONS,
    MAX_THINK_MS,
    USUAL_LIMIT,
    Limit,
    Stop,
)
from .outcomes import NO_GOAL, Merge, Outcome, Player, merges_wanted

__all__ = [
    "DEFAULT_THINK_MS",
    "MAX_DEPTH",
    "MAX_SIMULATIONS",
    "MAX_THINK_MS",
    "NO_GOAL",
    "USUAL_LIMIT",
    "Agent",
    "Analysis",
    "Chances",
    "Credit",
    "Limit",
    "LoadingAgent",
    "Merge",
    "MoveAnalysis",
    "NotCoveredError",
    "Outcome",
    "Player",
    "Preparable",
    "Source",
    "Stop",
    "ValueFunction",
    "best_of",
    "merges_wanted",
    "next_goal",
]
