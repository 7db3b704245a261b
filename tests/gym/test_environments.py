import copy

import gymnasium
import numpy as np
import pytest
from gymnasium.utils.env_checker import check_env

import tui2048.gym  # noqa: F401
from tui2048 import Direction, Game, InputError

from helpers import TRAP

BOTH = pytest.mark.parametrize("variant", ["2048", "2584"])


@BOTH
@pytest.mark.filterwarnings("error")
def test_gymnasium_accepts_the_environment(variant):
    env = gymnasium.make(f"tui2048/{variant}-v0", render_mode="ansi")
    check_env(env.unwrapped)
    env.reset(seed=1)
    assert env.render() == f"{Game(variant, 1).board}\nScore 0\n"


@BOTH
def test_an_episode_is_the_librarys_game(variant):
    env, game, total, over = gymnasium.make(f"tui2048/{variant}-v0"), Game(variant, 3), 0, False
    _, info = env.reset(seed=3)
    while not over:
        assert list(np.flatnonzero(info["action_mask"])) == game.board.legal_moves
        action = env.action_space.sample(info["action_mask"])
        observation, reward, over, _, info = env.step(action)
        game.move(Direction(action))
        total += reward
        assert observation.tobytes() == game.board.codes
    assert (game.is_over, total) == (True, game.score)


def test_an_illegal_action_changes_nothing_and_a_bad_one_is_refused():
    env = gymnasium.make("tui2048/2048-v0")
    start, _ = env.reset(options={"board": TRAP})
    observation, reward, over, *_ = env.step(Direction.LEFT)
    assert (np.array_equal(observation, start), reward, over) == (True, 0, False)
    with pytest.raises(ValueError, match="not '4'"):
        env.step(4)


@BOTH
@pytest.mark.kernel
def test_the_vector_environment_equals_gymnasiums_until_a_game_is_reset(variant):
    name, random = f"tui2048/{variant}-v0", np.random.default_rng(1)
    ours, theirs = gymnasium.make_vec(name, 8), gymnasium.make_vec(name, 8, "sync")
    assert np.array_equal(ours.reset(seed=5)[0], theirs.reset(seed=5)[0])
    first_game = np.ones(8, bool)
    while first_game.any():
        actions = random.integers(4, size=8)
        (*got, info), (*expected, expected_info) = ours.step(actions), theirs.step(actions)
        pairs = [*zip(got, expected, strict=True), *((info[k], expected_info[k]) for k in info)]
        assert all(np.array_equal(a[first_game], b[first_game]) for a, b in pairs)
        assert got[0] in ours.observation_space
        first_game &= ~got[2]


def test_a_lost_game_is_reset_by_its_next_step():
    envs = gymnasium.make_vec("tui2048/2048-v0", 2, render_mode="ansi")
    envs.reset(seed=1, options={"board": TRAP})
    assert envs.step(np.array([Direction.RIGHT, Direction.UP]))[2].tolist() == [True, False]
    boards, rewards, over, *_ = envs.step(np.array([0, 0]))
    assert (np.count_nonzero(boards[0]), rewards[0], over[0]) == (2, 0, False)
    assert envs.render()[0].endswith("Score 0\n")


@pytest.mark.parametrize("actions", [[0], [0, 4], [-1, 0], [0.5, 1]])
def test_bad_actions_never_reach_the_kernel(actions):
    envs = gymnasium.make_vec("tui2048/2048-v0", 2)
    envs.reset()
    with pytest.raises(ValueError, match="2 whole numbers from 0 to 3"):
        envs.step(actions)


def test_both_environments_take_other_rules():
    rules = {"size": (2, 3), "large_spawn": 0.5, "goal": 32}
    one, many = (
        gymnasium.make("tui2048/2048-v0", **rules),
        gymnasium.make_vec("tui2048/2048-v0", 2, **rules),
    )
    one.reset(seed=4), many.reset(seed=3)
    for action in (0, 1, 2, 3):
        codes, all_codes = one.step(action)[0], many.step(np.array([action] * 2))[0]
    assert codes.shape == one.observation_space.shape == (2, 3)
    assert codes.tolist() == all_codes[1].tolist()


@pytest.mark.parametrize(
    ("options", "ends"),
    [
        ({"illegal_penalty": 5}, [(-5, False, False)] * 2),
        ({"illegal_ends": True}, [(0, True, False)]),
        ({"illegal_limit": 2}, [(0, False, False), (0, False, True)]),
        ({"max_episode_steps": 2}, [(0, False, False), (0, False, True)]),
    ],
)
def test_a_blocked_move_can_cost_or_end_an_episode(options, ends):
    one = gymnasium.make("tui2048/2048-v0", **options)
    many = gymnasium.make_vec("tui2048/2048-v0", 1, **options)
    one.reset(options={"board": TRAP}), many.reset(options={"board": TRAP})
    for expected in ends:
        assert one.step(Direction.LEFT)[1:4] == expected
        assert tuple(each[0] for each in many.step([Direction.LEFT])[1:4]) == expected
    is_reset = np.count_nonzero(many.step([Direction.LEFT])[0]) == 2
    assert is_reset == any(ends[-1][1:])


def test_one_hot_planes_pictures_and_boards_as_arrays():
    env = gymnasium.make("tui2048/2048-v0", one_hot=True, render_mode="rgb_array")
    tiles = np.array([[2, 0, 0, 0], [0] * 4, [0] * 4, [0, 0, 0, 1024]])
    for board in tiles, tiles.tolist(), tiles.ravel():
        planes, _ = env.reset(options={"board": board})
        assert (planes in env.observation_space, planes[1, 0, 0], planes[10, 3, 3]) == (True, 1, 1)
        assert (planes.sum(axis=0) == 1).all()
    image = env.render()
    inked = (image == 34).all(axis=2).reshape(4, 64, 4, 64).any(axis=(1, 3))
    assert (image.dtype, inked.tolist()) == (np.uint8, (tiles > 0).tolist())


def test_some_games_are_reset_from_a_list_of_seeds():
    envs = gymnasium.make_vec("tui2048/2048-v0", 2)
    envs.reset(seed=[7, 3])
    codes, _ = envs.reset(seed=[1, 9], options={"reset_mask": np.array([False, True])})
    assert [each.tobytes() for each in codes] == [Game(seed=n).board.codes for n in (7, 9)]


def test_copies_share_their_tiles_until_they_are_reseeded():
    def played(env):
        return [env.step(move % 4)[0].tolist() for move in range(20)]

    (env := gymnasium.make("tui2048/2048-v0")).reset(seed=1)
    same, first, second = (copy.deepcopy(env) for _ in range(3))
    first.np_random, second.np_random = map(np.random.default_rng, (1, 2))
    assert played(env) == played(same) != played(first) != played(second)


def test_the_other_autoreset_modes():
    options = {"num_envs": 2, "max_episode_steps": 1}
    at_once = gymnasium.make_vec("tui2048/2048-v0", autoreset_mode="SameStep", **options)
    at_once.reset(seed=1, options={"board": "64 64 0 0/0 0 0 0/0 0 0 0/0 0 0 0"})
    codes, rewards, _, truncated, info = at_once.step(np.array([3, 3]))
    assert (rewards.tolist(), truncated.all(), codes.max() <= 2) == ([128, 128], True, True)
    assert (info["final_obs"][1][0, 0], info["final_info"]["score"].tolist()) == (7, [128, 128])

    never = gymnasium.make_vec("tui2048/2048-v0", autoreset_mode="Disabled", **options)
    never.reset(seed=1)
    never.step(np.array([3, 3]))
    with pytest.raises(InputError, match="reset_mask"):
        never.step(np.array([3, 3]))


@pytest.mark.parametrize("seed", [7, None])
def test_resetting_some_games_leaves_the_later_episodes_of_the_others(seed):
    def boards_of_the_first(is_disturbed):
        envs = gymnasium.make_vec("tui2048/2048-v0", num_envs=3, max_episode_steps=4)
        envs.reset(seed=1)
        if is_disturbed:
            envs.reset(seed=seed, options={"reset_mask": np.array([False, True, True])})
        return [envs.step(np.full(3, turn % 4))[0][0].tolist() for turn in range(20)]

    assert boards_of_the_first(True) == boards_of_the_first(False)
