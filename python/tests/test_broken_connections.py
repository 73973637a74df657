import itertools

import numpy as np
import pytest

from mmq_client import Client, Evaluation, UnreachableError, parallel_env
from support import in_background, play, to_centre, wait_until

pytestmark = pytest.mark.usefixtures("either_stream")

SCHEDULE = {"steps": 100, "evaluate_every": 50, "evaluation_lanes": 3, "final_episodes": 3}


def test_cuts_change_neither_ticks_nor_result(client, new_match, proxy):
    def game(cut_before, cut_after):
        match = new_match(**SCHEDULE)
        mate = in_background(play, client.join(match.id, 1))
        seen = []
        with Client(proxy.address) as fragile:
            seat = fragile.join(match.id, 0)
            for count, tick in enumerate(seat):
                seen.append((tick.observations.tolist(), tick.rewards.tolist()))
                if count in cut_before:
                    proxy.cut()
                seat.answer(to_centre(0)(tick.observations[tick.goes_on]))
                if count in cut_after:
                    proxy.cut()
        mate.result()
        return seen, seat.result.mean_return

    unbroken = game((), ())
    last = len(unbroken[0]) - 1
    assert game((0, 25, 40), (7, 51, last)) == unbroken
    assert proxy.connections >= 7


def test_all_seats_of_a_parallel_env_come_back(proxy):
    env = parallel_env(proxy.address, "dg-v1", agents=3)

    def episode(cuts):
        env.reset(seed=3)
        for step in itertools.count():
            if step in cuts:
                proxy.cut()
            observations, rewards, *_ = env.step({agent: [0.2] for agent in env.agents})
            yield observations["agent_2"].tolist(), rewards
            if not env.agents:
                return

    assert list(episode((0, 5, 6, 24))) == list(episode(()))
    assert proxy.connections == 5
    env.close()


def test_a_watcher_hears_each_evaluation_once(client, new_match, proxy):
    match = new_match(**SCHEDULE)
    seat = client.join(match.id)
    mate = in_background(play, client.join(match.id))
    while not (tick := next(seat)).training:
        seat.answer(np.zeros((tick.goes_on.sum(), 1)))
    with Client(proxy.address) as fragile:
        news = (n.step for n in fragile.watch(match.id, match.key) if isinstance(n, Evaluation))
        assert next(news) == 0
        proxy.cut()
        seat.answer([[0], [0]])
        play(seat), mate.result()
        assert list(news) == [50, 100]


def test_a_server_that_is_still_starting_is_waited_for(new_match, proxy):
    proxy.open = False
    with Client(proxy.address) as early:
        listing = in_background(early.list_tasks)
        joining = in_background(early.join, new_match().id)
        wait_until(lambda: proxy.connections >= 2)
        proxy.open = True
        assert listing.result()
        assert joining.result().index == 0


def test_patience_ends(client, new_match, proxy):
    match = new_match()
    with Client(proxy.address, patience=0.2) as hasty:
        seat, _mate = hasty.join(match.id), client.join(match.id)
        tick = next(seat)
        proxy.open = False
        proxy.cut()
        seat.answer(np.zeros((len(tick.lanes), 1)))
        for call in (seat.__next__, hasty.list_matches, lambda: hasty.create_match("dg-v1")):
            with pytest.raises(UnreachableError, match=f"{proxy.address} within 0.2 s"):
                call()
