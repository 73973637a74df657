import copy

import numpy as np
import pygame
import pytest

from mmq_client import InputError, MmqError, _pb, parallel_env
from mmq_client._picture import paint

SEAT_0 = (0xD6, 0x33, 0x6C)


def where(image, colour):
    """The middle of its pixels, from 0 to 1, with y pointing up."""
    rows, columns = np.nonzero((image == colour).all(-1))
    return (columns.mean() + 0.5) / image.shape[1], 1 - (rows.mean() + 0.5) / image.shape[0]


def test_a_shape_covers_the_points_within_its_radius():
    stick = _pb.Shape(role="seat", x1=1, y1=0.5, x2=2, y2=0.5, radius=0.25)
    image = paint(_pb.DrawResponse(stage=_pb.Stage(max_x=4, max_y=2), shapes=[stick]))
    assert (image.shape, image.dtype) == ((256, 512, 3), np.uint8)
    assert where(image, SEAT_0) == pytest.approx((1.5 / 4, 0.5 / 2), abs=0.002)
    area = (image == SEAT_0).all(-1).sum() / 128**2
    assert area == pytest.approx(0.5 + np.pi / 16, rel=0.03)


def test_the_picture_follows_the_episode_and_a_copy_draws_the_same(server):
    with parallel_env(server, render_mode="rgb_array") as env:
        env.reset(seed=3)
        stage = env._team.draw().stage
        for _ in range(2):
            seen = env.step({"agent_0": [-1], "agent_1": [1]})[0]["agent_0"]
            drawn = stage.min_x + where(env.render(), SEAT_0)[0] * (stage.max_x - stage.min_x)
            assert drawn == pytest.approx(seen[0], abs=0.01)
        with copy.deepcopy(env) as twin:
            assert np.array_equal(twin.render(), env.render())


def test_the_human_mode_fills_a_window(server, monkeypatch):
    monkeypatch.setenv("SDL_VIDEODRIVER", "dummy")
    with (
        parallel_env(server, "cn-v1", render_mode="human") as shown,
        parallel_env(server, "cn-v1", render_mode="rgb_array") as returned,
    ):
        shown.reset(seed=1), returned.reset(seed=1)
        window = pygame.surfarray.array3d(pygame.display.get_surface())
        assert np.array_equal(window.swapaxes(0, 1), returned.render())
    assert not pygame.display.get_init()


def test_only_the_owner_of_a_match_under_way_sees_it_drawn(server, client, new_match):
    match = new_match()
    for key, code in (("a guess", "PERMISSION_DENIED"), (match.key, "FAILED_PRECONDITION")):
        request = _pb.DrawRequest(match_id=match.id, match_key=key)
        with pytest.raises(MmqError) as refusal:
            client._connection.ask("Draw", request, _pb.DrawResponse)
        assert refusal.value.code == code
    with parallel_env(server, render_mode="rgb_array") as env, pytest.raises(InputError):
        env.render()
