"""Gymnasium environments. Importing this registers `tui2048/2048-v0` and `tui2048/2584-v0`.

An observation is an array of tile codes in the board's shape, and an action is a `Direction`. The
reward is the points scored. An illegal action changes nothing and scores 0; `info["action_mask"]`
says which are legal.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from tui2048.engine.board import Board, Direction
from tui2048.engine.game import Game
from tui2048.engine.rules.chance import SEED_LIMIT, choose_spawn, draw
from tui2048.engine.rules.variant import VARIANTS, SizeLike, Variant, get_variant, playable
from tui2048.engine.support.checks import check_choice, check_keywords, check_range
from tui2048.engine.support.errors import InputError, excerpt, missing_extra

from .picture import picture

try:
    import gymnasium
    from gymnasium import spaces, vector
except ImportError:
    raise ImportError(missing_extra("tui2048.gym", "gym")) from None

Array = NDArray[Any]
Info = dict[str, Any]

_MODES = [mode.value for mode in vector.AutoresetMode]
_METADATA: Info = {"render_modes": ["ansi", "human", "rgb_array"], "render_fps": 10}


@dataclass(frozen=True)
class Options:
    """The keywords that both environments take, beside the rules."""

    #: Observe a plane of 0s and 1s for each tile code, first, in place of the codes.
    one_hot: bool = False
    #: Taken from the reward of an illegal action.
    illegal_penalty: float = 0.0
    #: Whether an illegal action terminates the episode.
    illegal_ends: bool = False
    #: This many illegal actions in a row truncate the episode.
    illegal_limit: int | None = None

    def __post_init__(self) -> None:
        check_range("The penalty", self.illegal_penalty, 0, 10**9)
        check_range("The limit on illegal actions", self.illegal_limit, 1, 10**9)

    def space(self, variant: Variant) -> spaces.Box:
        if self.one_hot:
            return spaces.Box(0, 1, (variant.top_code + 1, *variant.size), np.uint8)
        return spaces.Box(0, variant.top_code, variant.size, np.uint8)

    def observe(self, codes: Array, variant: Variant) -> Array:
        if not self.one_hot:
            return codes.copy()
        planes: Array = codes[..., None, :, :] == np.arange(variant.top_code + 1)[:, None, None]
        return planes.astype(np.uint8)

    def judge(self, reward: Any, over: Any, blocked: Any) -> tuple[Any, Any, Any]:
        """Reward, termination and truncation, given how many actions in a row were illegal."""
        is_illegal = blocked > 0
        return (
            reward - self.illegal_penalty * is_illegal,
            over | (is_illegal & self.illegal_ends),
            blocked >= (self.illegal_limit or np.inf),
        )


def _check_render_mode(mode: str | None, modes: list[str]) -> str | None:
    if mode is not None and mode not in modes:
        raise InputError(f"There is no render mode {excerpt(mode)}; choose {' or '.join(modes)}.")
    return mode


def _start(options: Info | None, variant: Variant) -> Board | None:
    """The option `board`: a `Board`, text, or the tiles in a list or an array."""
    board = (options or {}).get("board")
    if board is None or isinstance(board, Board):
        return board
    return Board.parse(board, variant, codes=bool((options or {}).get("codes")))


class Env(gymnasium.Env[Array, int]):
    """One game. After `reset(seed=n)` it is `Game(seed=n)`, which `game` holds.

    A copy has the same tiles to come, until its `np_random` is replaced or drawn from.
    """

    metadata = _METADATA
    game: Game

    def __init__(
        self,
        variant: str = "2048",
        render_mode: str | None = None,
        *,
        size: SizeLike | None = None,
        large_spawn: float | None = None,
        goal: int | None = None,
        **options: Any,
    ) -> None:
        self.variant = playable(get_variant(variant, size, large_spawn, goal))
        self.render_mode = _check_render_mode(render_mode, self.metadata["render_modes"])
        check_keywords(Options, options, "The environment")
        self._options, self._blocked = Options(**options), 0
        self.observation_space = self._options.space(self.variant)
        self.action_space: Any = spaces.Discrete(len(Direction))

    def reset(self, *, seed: int | None = None, options: Info | None = None) -> tuple[Array, Info]:
        super().reset(seed=seed)
        seed = int(self.np_random.integers(SEED_LIMIT)) if seed is None else seed
        self.game, self._blocked = Game(self.variant, seed, _start(options, self.variant)), 0
        self._untouched = self.np_random, self.np_random.bit_generator.state
        return self._observe()

    def step(self, action: int) -> tuple[Array, float, bool, bool, Info]:
        if action not in self.action_space:
            raise InputError(f"An action is 0, 1, 2 or 3, not {excerpt(action)}.")
        before = self.game.score
        move = Direction(int(action))
        self._blocked = 0 if self.game.move(move, self._spawn_after(move)) else self._blocked + 1
        observation, info = self._observe()
        over = not info["action_mask"].any()
        return (
            observation,
            *self._options.judge(float(self.game.score - before), over, self._blocked),
            info,
        )

    def _spawn_after(self, move: Direction) -> tuple[int, int] | None:
        """The new tile, drawn from `np_random` if that has changed since the reset; or None for the
        game's own.
        """
        if (self.np_random, self.np_random.bit_generator.state) == self._untouched:
            return None
        if not (empty := self.game.board.slide(move)[0].empty_cells):
            return None
        bits = int(self.np_random.integers(1 << 64, dtype=np.uint64))
        cell, code = choose_spawn(bits, empty, self.variant.large_spawn)
        return cell, self.variant.tiles[code]

    def action_masks(self) -> Array:
        """The legal actions, under the name that sb3-contrib's MaskablePPO looks for."""
        legal = self.game.board.legal_moves
        return np.array([move in legal for move in Direction])

    def render(self) -> Any:
        if self.render_mode == "rgb_array":
            return picture(self.game.board)
        text = f"{self.game.board}\nScore {self.game.score}\n"
        if self.render_mode == "human":
            print(text)
        return text if self.render_mode == "ansi" else None

    def _observe(self) -> tuple[Array, Info]:
        if self.render_mode == "human":
            self.render()
        info = {"action_mask": self.action_masks().astype(np.int8), "score": self.game.score}
        codes = np.frombuffer(self.game.board.codes, np.uint8).reshape(self.variant.size)
        return self._options.observe(codes, self.variant), info


class VectorEnv(vector.VectorEnv[Array, Array, Array]):
    """Many games on our kernels. By default, an episode that ends is reset by its next step.

    After `reset(seed=n)` game i is `Game(seed=n + i)`, as it is in a `SyncVectorEnv`.
    """

    metadata = _METADATA | {
        "render_modes": ["ansi", "rgb_array"],
        "autoreset_mode": vector.AutoresetMode.NEXT_STEP,
    }

    def __init__(
        self,
        num_envs: int = 1,
        variant: str = "2048",
        render_mode: str | None = None,
        *,
        size: SizeLike | None = None,
        large_spawn: float | None = None,
        goal: int | None = None,
        autoreset_mode: str | vector.AutoresetMode = vector.AutoresetMode.NEXT_STEP,
        **options: Any,
    ) -> None:
        from tui2048.engine.kernels.batch import Batch

        self.num_envs, self.variant = (
            num_envs,
            playable(get_variant(variant, size, large_spawn, goal)),
        )
        self.render_mode = _check_render_mode(render_mode, self.metadata["render_modes"])
        check_range(
            "The steps of an episode", steps := options.pop("max_episode_steps", None), 1, 10**12
        )
        check_keywords(Options, options, "The environment")
        self._options, self._most_steps = Options(**options), steps or np.inf
        self._steps, self._blocked = np.zeros((2, num_envs), np.int64)
        self._ended = np.ones(num_envs, np.bool_)
        self.single_observation_space = self._options.space(self.variant)
        self.single_action_space = spaces.Discrete(len(Direction))
        self.observation_space = vector.utils.batch_space(self.single_observation_space, num_envs)
        self.action_space = vector.utils.batch_space(self.single_action_space, num_envs)
        self._batch = Batch(self.variant, num_envs)
        self._batch.seeds[:] = self._random_seeds()
        check_choice(
            "autoreset mode", str(getattr(autoreset_mode, "value", autoreset_mode)), _MODES
        )
        self.autoreset_mode = vector.AutoresetMode(autoreset_mode)
        self.metadata = self.metadata | {"autoreset_mode": self.autoreset_mode}

    def reset(
        self, *, seed: int | Sequence[int | None] | None = None, options: Info | None = None
    ) -> tuple[Array, Info]:
        """A seed may be given for each game. The option `reset_mask` resets only some."""
        from tui2048.engine.kernels.batch import as_array

        count = self.num_envs
        mask = np.asarray((options or {}).get("reset_mask", np.ones(count, np.bool_)))
        if isinstance(seed, int | np.integer):
            seed = range(int(seed), int(seed) + count)
        given = [None] * count if seed is None else list(seed)
        if mask.shape != (count,) or mask.dtype != np.bool_ or len(given) != count:
            raise InputError(f"The seeds, and the booleans of a reset_mask, must number {count}.")
        if mask.all():
            super().reset(seed=next((int(number) for number in given if number is not None), None))
        unseeded = self._random_seeds() if mask.all() else self._next_seeds(np.arange(count))
        pairs = zip(given, unseeded, strict=True)
        seeds = np.array(
            [
                usual if given_seed is None else int(given_seed) % SEED_LIMIT
                for given_seed, usual in pairs
            ]
        )
        board = _start(options, self.variant)
        boards = None if board is None else as_array([Game(self.variant, 0, board).board])
        self._begin(np.flatnonzero(mask), seeds[mask], boards)
        return self._observe()

    def _begin(self, lanes: Array, seeds: Array, boards: Array | None = None) -> None:
        self._batch.start(lanes, seeds, boards)
        self._steps[lanes] = self._blocked[lanes] = self._ended[lanes] = 0

    def step(self, actions: Array) -> tuple[Array, Array, Array, Array, Info]:
        moves, batch = np.asarray(actions), self._batch
        if moves.shape != (self.num_envs,) or moves.dtype.kind not in "iu" or (moves >> 2).any():
            raise InputError(f"The actions must be {self.num_envs} whole numbers from 0 to 3.")
        ended, before = np.flatnonzero(self._ended), batch.moves.copy()
        if len(ended) and self.autoreset_mode is vector.AutoresetMode.DISABLED:
            raise InputError(
                f"Game {ended[0]} has ended. Reset it first, by the option reset_mask."
            )
        points = batch.step(moves.astype(np.int64)).astype(np.float64)
        self._steps += 1
        self._blocked = np.where(batch.moves == before, self._blocked + 1, 0)
        if len(ended):
            self._begin(ended, self._next_seeds(ended))
            points[ended] = 0
        rewards, over, truncated = self._options.judge(points, batch.over, self._blocked)
        truncated |= self._steps >= self._most_steps
        self._ended = over | truncated
        observations, info = self._observe()
        if self.autoreset_mode is vector.AutoresetMode.SAME_STEP and self._ended.any():
            observations, info = self._reset_at_once(observations, info)
        return observations, rewards, over, truncated, info

    def _reset_at_once(self, last: Array, last_info: Info) -> tuple[Array, Info]:
        """Begin the games that have just ended afresh, and put how they ended in the info."""
        ended, finals = self._ended.copy(), np.full(self.num_envs, None, object)
        for lane in (lanes := np.flatnonzero(ended)):
            finals[lane] = last[lane]
        self._begin(lanes, self._next_seeds(lanes))
        observations, info = self._observe()
        final_info = {name: ended if name[0] == "_" else value for name, value in last_info.items()}
        info |= {"final_obs": finals, "_final_obs": ended}
        return observations, info | {"final_info": final_info, "_final_info": ended}

    def render(self) -> Any:
        boards = [Board(codes.tobytes(), self.variant) for codes in self._codes()]
        if self.render_mode == "rgb_array":
            return tuple(map(picture, boards))
        games = zip(boards, self._batch.scores, strict=True)
        texts = tuple(f"{board}\nScore {score}\n" for board, score in games)
        return texts if self.render_mode == "ansi" else None

    def _codes(self) -> Array:
        size = self.variant.size
        return self._batch.boards[:, : size.cells].reshape(-1, *size)

    def _random_seeds(self) -> Array:
        return self.np_random.integers(SEED_LIMIT, size=self.num_envs)

    def _next_seeds(self, lanes: Array) -> Array:
        """The seed of each game's next episode.

        It follows from that game's last seed, whatever the others do.
        """
        last: Any = self._batch.seeds[lanes].astype(np.uint64)
        following: Array = np.asarray(draw(last, 0)) >> 1
        return following.astype(np.int64)

    def _observe(self) -> tuple[Array, Info]:
        batch, present = self._batch, np.ones(self.num_envs, np.bool_)
        info = {"action_mask": batch.slides.legal.astype(np.int8), "score": batch.scores.copy()}
        info |= {f"_{name}": present for name in info}
        return self._options.observe(self._codes(), self.variant), info


for _name in VARIANTS:
    gymnasium.register(
        f"tui2048/{_name}-v0",
        entry_point="tui2048.gym:Env",
        vector_entry_point="tui2048.gym:VectorEnv",
        kwargs={"variant": _name},
    )
