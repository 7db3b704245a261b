"""Names that only programs written for an earlier release use. Nothing in the package does.

Each function gets a module that has just been imported, and puts back the names that it once had.
"""

import re
from collections.abc import Callable, Iterator
from functools import wraps
from operator import attrgetter
from typing import Any

from tui2048.engine.board import Board
from tui2048.engine.rules import LARGE_SPAWN_CHANCE, USUAL

Restorer = Callable[[Any], None]
#: By the full name of the module.
RESTORERS: dict[str, Restorer] = {}


def _restores(module: str) -> Callable[[Restorer], None]:
    return lambda restorer: RESTORERS.update({f"tui2048.{module}": restorer})


def _aliases(owner: Any, **new_names: str) -> None:
    """Give a module's members their old names, or a class's instances their old attributes."""
    for old, new in new_names.items():
        is_class = isinstance(owner, type)
        setattr(owner, old, property(attrgetter(new)) if is_class else getattr(owner, new))


def _keyword(owner: Any, function: str, old: str, new: str) -> None:
    """Let a function take an argument by its old name."""
    current = getattr(owner, function)

    @wraps(current)
    def call(*arguments: Any, **keywords: Any) -> Any:
        return current(*arguments, **{new if k == old else k: keywords[k] for k in keywords})

    setattr(owner, function, call)


# The engine, from when every board was 4×4.


@_restores("engine.rules")
def _(rules: Any) -> None:
    rules.SIDE, rules.CELLS, rules.SPAWN_ODDS = USUAL.rows, USUAL.size.cells, USUAL.spawn_odds


@_restores("engine.board")
def _(board: Any) -> None:
    board.LINES = USUAL.size.lines


@_restores("engine.chance")
def _(chance: Any) -> None:
    chance.LARGE_SPAWN_BELOW = chance.large_spawn_below(LARGE_SPAWN_CHANCE)


@_restores("engine.grid")
def _(grid: Any) -> None:
    grid.SHAPE = "a board has 4 rows of 4"
    grid.HEX_CODES = re.compile(r"(?:0x)?([0-9a-f]{4,64})", re.IGNORECASE)


@_restores("engine.notation")
def _(notation: Any) -> None:
    read = notation.read_board
    notation.read_tiles = lambda written, variant: read(written, variant, variant.size)[0]


@_restores("engine.kernels.compiler")
def _(compiler: Any) -> None:
    _aliases(compiler, Record="Struct")


@_restores("engine.kernels.simd")
def _(simd: Any) -> None:
    _aliases(simd.Value, lanes="slots")


@_restores("engine.kernels.boards")
def _(module: Any) -> None:
    open_game, module.BOARD = module.open_game, module.board_type(USUAL)
    module.opening = module.step(lambda boards, index, seed: open_game(USUAL, boards, index, seed))


# The agents. "Table" once also meant an array of weights.


@_restores("agents.base")
def _(base: Any) -> None:
    from tui2048.agents import registry
    from tui2048.agents.machine import cores
    from tui2048.engine import checks

    base.AGENTS, base.MAX_THREADS = registry.AGENTS, cores.MAX_THREADS
    base.check_range, base.check_choice = checks.check_range, checks.check_choice
    base.usable_cores = cores.usable_cores
    base.Agent.source = property(lambda agent: agent.credit(agent.rules or USUAL).source)


@_restores("agents.recipes.recipe")
def _(recipe: Any) -> None:
    _aliases(recipe.Recipe, table_bytes="array_bytes", table_sizes="array_sizes")


@_restores("agents.models.file")
def _(file: Any) -> None:
    _aliases(file, TableSource="ArraySource", TableInfo="ArrayInfo")
    _aliases(file.ModelFile, tables="arrays", table="array", playing_table="playing_array")
    _keyword(file, "write_model", "tables", "arrays")


@_restores("agents.dqn.learner")
def _(learner: Any) -> None:
    _aliases(learner.DqnLearner, tables="arrays")


@_restores("agents.dqn.policy")
def _(policy: Any) -> None:
    _aliases(policy, rewards="move_gains")


@_restores("agents.dqn.shape")
def _(shape: Any) -> None:
    shape.PAIRS = shape.pairs_of(USUAL.size)


@_restores("agents.mcts.tree_kernels")
def _(kernels: Any) -> None:
    kernels.NODE, kernels.EXPLORATION = kernels.node_type(USUAL), 2**0.5


@_restores("agents.ntuple.network")
def _(network: Any) -> None:
    network.SYMMETRIES = len(USUAL.size.symmetries)
    network.image = lambda cell, symmetry: USUAL.size.symmetries[symmetry][cell]
    network.Pattern.inner_first = property(lambda own: sorted(own.cells, key=USUAL.size.borders))
    _aliases(network.Network, tables_of="starts_of")


@_restores("agents.ntuple.weights")
def _(weights: Any) -> None:
    _aliases(weights, Tables="Evaluator")


@_restores("agents.ntuple.guide")
def _(guide: Any) -> None:
    _keyword(guide.NTupleGuide, "__init__", "tables", "evaluator")


@_restores("agents.ntuple.learner")
def _(learner: Any) -> None:
    _aliases(learner.NTupleLearner, tables="arrays")


@_restores("agents.ntuple.lane_kernels")
def _(kernels: Any) -> None:
    begin_game, kernels.RULE = kernels.begin_game, kernels.TUNING
    kernels.start_game = kernels.step(
        lambda tuning, started, lane: begin_game(USUAL, tuning, started, lane)
    )


@_restores("agents.search.heuristic")
def _(heuristic: Any) -> None:
    _aliases(heuristic, heuristic_tables="heuristic_evaluator")


@_restores("agents.search.leaf_kernels")
def _(kernels: Any) -> None:
    kernels.LEAD, kernels.BATCH = 2, kernels.most_rows(USUAL)


@_restores("agents.search.expectimax_kernels")
def _(kernels: Any) -> None:
    key_children = kernels.key_children
    kernels.FRAME, kernels.JOB = kernels.frame_type(USUAL), kernels.job_type(USUAL)
    kernels.note_keys = kernels.step(lambda memo, frame: key_children(USUAL, memo, frame))


@_restores("agents.search.searcher")
def _(module: Any) -> None:
    def worths(searcher: Any, board: Any, depth: int, stop: Any, turn: float = 0) -> Any:
        job = searcher.search(board, depth, stop, turn=turn)
        return job and job.worths

    searcher = module.Searcher
    searcher.worths = worths
    searcher.teammate = searcher.twin = lambda own: searcher(own.evaluator, own.memo)
    _aliases(searcher, tables="evaluator")
    _keyword(searcher, "__init__", "tables", "evaluator")


@_restores("agents.search.agent")
def _(agent: Any) -> None:
    def take_either_name(cls: Any, /, **options: Any) -> None:
        super(agent.SearchAgent, cls).__init_subclass__(**options)
        if own := vars(cls).get("load_tables") or vars(cls).get("load_evaluator"):
            cls.load_tables = cls.load_evaluator = own

    agent.SearchAgent.__init_subclass__ = classmethod(take_either_name)


# What people touch.


@_restores("services.roster")
def _(roster: Any) -> None:
    def build(choice: Any, variant: Any, threads: Any = None, seed: Any = None) -> Any:
        return roster.build_agent(choice, variant, threads, seed)

    roster.AgentChoice.build, roster.AgentChoice.variant = build, roster.rules_for


@_restores("storage.scores")
def _(scores: Any) -> None:
    scores.note_accuracy = lambda name, accuracy: scores.note_review(name, accuracy, None)


@_restores("teaching.odds")
def _(odds: Any) -> None:
    def refine(agent: Any, analysis: Any, stop: Any) -> Iterator[Any]:
        if analysis.best is not None and not analysis.target:
            for each in odds.refine_each(agent, analysis.board, [analysis.best], stop):
                yield each[analysis.best]

    odds.refine = refine


@_restores("cli.options")
def _(options: Any) -> None:
    options.usual_variant = lambda: options.usual_rules().name
    options.read_board = lambda source, variant: Board.parse(options.board_text(source), variant)


@_restores("app.board.geometry")
def _(geometry: Any) -> None:
    tile, layout = geometry.Tile, geometry.Layout
    tile.board_width = property(lambda own: layout(own).width)
    tile.board_height = property(lambda own: layout(own).height)
    tile.corner = lambda own, cell: layout(own).corner(cell)


@_restores("app.widgets.moves")
def _(moves: Any) -> None:
    moves.odds_line = lambda odds, agent: moves.rollouts_line(odds, agent.model or agent.name)
