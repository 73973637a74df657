import signal
import threading

import numpy as np
import pytest

from mmq_client import (
    AccessError,
    Client,
    Evaluation,
    InputError,
    MatchAborted,
    MmqError,
    _stream,
)
from support import NO_EVALUATION, in_background, play, serving, to_centre, wait_until

SHORT = {"steps": 100, "evaluate_every": 50, "evaluation_lanes": 5, "final_episodes": 10}


def play_all(client, match, **join):
    seats = [client.join(match.id, index, **join) for index in range(len(match.seats))]
    games = [in_background(play, seat) for seat in seats]
    return games[0].result(), games[1].result(), seats[0]


def test_tasks_come_with_options_and_spaces(client):
    task = {task.name: task for task in client.list_tasks()}["cn-v1"]
    assert task.options["agents"].default == "2"
    assert [space.shape for space in task.action_spaces] == [(5,), (5,)]
    bigger = client.describe_task("dg-v1", {"agents": np.int64(3), "episode_length": 7})
    assert [space.shape for space in bigger.observation_spaces] == [(3,)] * 3
    assert bigger.episode_length == 7


def test_a_match_is_created_listed_and_closed(client):
    match = client.create_match("dg-v1", {"agents": 3}, seed=7, steps=5e5)
    assert (match.state, match.options["agents"], len(match.seats)) == ("waiting", "3", 3)
    assert (match.schedule["seed"], match.schedule["steps"]) == (7, 500_000)
    assert client.get_match(match.id) == match
    assert match.id in [listed.id for listed in client.list_matches()]
    assert match.key
    assert match.key not in repr(match)
    with pytest.raises(AccessError):
        client.close_match(match.id, "not the key")
    with pytest.raises(AccessError):
        next(client.watch(match.id, "not the key"))
    assert client.close_match(match.id, match.key).state == "aborted"
    with pytest.raises(MmqError, match=match.id) as gone:
        client.get_match(match.id)
    assert gone.value.code == "NOT_FOUND"


@pytest.mark.parametrize(
    ("task", "options", "schedule", "words"),
    [
        ("dg-v2", {}, {}, "dg-v1"),
        ("dg-v1", {"agnets": 2}, {}, "agents"),
        ("dg-v1", {"agents": "many"}, {}, "many"),
        ("dg-v1", {}, {"lanes": 0}, "lanes"),
        ("dg-v1", {}, {"lanes": 2**40}, "lanes"),
        ("dg-v1", {}, {"seed": -1}, "seed must be a whole number"),
        ("dg-v1", {}, {"steps": 1.5}, "steps must be a whole number"),
        ("dg-v1", {}, {"setps": 1}, "did you mean 'steps'"),
        ("dg-v1", {}, {"agents": 3}, "options"),
    ],
)
def test_wrong_settings_are_named(client, task, options, schedule, words):
    with pytest.raises(InputError, match=words):
        client.create_match(task, options, **schedule)


@pytest.mark.usefixtures("either_stream")
def test_ticks_add_up_to_the_servers_evaluation(client, new_match):
    # Lane numbers from 128 take two bytes on the wire.
    ticks, _, seat = play_all(client, new_match(steps=0, evaluation_lanes=300, final_episodes=300))
    assert [tick.episode_step for tick in ticks] == list(range(26))
    assert not any(tick.training or tick.terminated.any() for tick in ticks)
    assert ticks[-1].truncated.all()
    assert ticks[-1].lanes.tolist() == list(range(300))
    start = ticks[0].observations
    moved = start + 0.1 * np.hstack([to_centre(0)(start), to_centre(1)(start)])
    np.testing.assert_allclose(ticks[1].observations, moved, atol=1e-6)
    returns = sum(tick.rewards for tick in ticks)
    assert seat.result.mean_return == pytest.approx(returns.mean(), rel=1e-12)
    assert seat.result.std_return == pytest.approx(returns.std(), rel=1e-9)


def test_the_installed_grpcio_needs_no_thread_for_a_seat(client, new_match):
    assert isinstance(client.join(new_match().id)._stream, _stream.DirectStream)


def test_watching_gives_each_evaluation_and_the_ending(client, new_match):
    match = new_match(**SHORT)
    watching = in_background(list, client.watch(match.id, match.key))
    *_, seat = play_all(client, match, learner="walker", learner_options={"greedy": True})
    news = watching.result()
    assert [n.step for n in news if isinstance(n, Evaluation)] == [0, 50, 100]
    assert (news[-1].state, news[-1].latest_evaluation) == ("finished", seat.result)
    status = client.get_match(match.id).seats[0]
    assert (status.learner, status.learner_options) == ("walker", {"greedy": "true"})


@pytest.mark.usefixtures("either_stream")
def test_a_wrong_answer_can_be_put_right(client, new_match):
    match = new_match(**NO_EVALUATION)
    seat, mate = client.join(match.id), client.join(match.id)
    with pytest.raises(InputError, match="no tick"):
        seat.answer([[0], [0]])
    first, _ = next(seat), next(mate)
    with pytest.raises(InputError, match="answer the latest tick"):
        next(seat)
    with pytest.raises(InputError, match=r"shape \(2, 1\), not \(1, 2\)"):
        seat.answer([[0, 0]])
    with pytest.raises(InputError, match="must be numbers"):
        seat.answer([["left"], ["right"]])
    seat.answer([[0], [np.nan]])
    with pytest.raises(InputError, match=r"lane 1.*NaN|NaN.*lane 1"):
        next(seat)
    for player in (seat, mate):
        player.answer([[0], [0]])
    np.testing.assert_array_equal(next(seat).observations, first.observations)


@pytest.mark.usefixtures("either_stream")
def test_a_taken_seat_and_an_aborted_match_carry_the_servers_words(client, new_match):
    match = new_match()
    seat = client.join(match.id, 0)
    with pytest.raises(MmqError, match=r"[Ss]eat 0") as taken:
        client.join(match.id, 0)
    assert taken.value.code == "ALREADY_EXISTS"
    reason = client.close_match(match.id, match.key).reason
    for _ in range(2):
        with pytest.raises(MatchAborted) as aborted:
            next(seat)
        assert str(aborted.value) == reason


def test_a_match_resumes_from_the_seats_checkpoints(client, new_match):
    schedule = SHORT | {"checkpoint_every": 50}
    ticks, _, whole = play_all(client, new_match(**schedule))
    halfway = next(tick.checkpoint for tick in ticks if tick.checkpoint)
    rest, _, resumed = play_all(client, new_match(resume=True, **schedule), checkpoints=[halfway])
    assert (rest[0].resumed_from, rest[0].steps) == (halfway, 50)
    assert resumed.result.mean_return == whole.result.mean_return


@pytest.mark.usefixtures("either_stream")
def test_closing_the_client_wakes_a_waiting_seat(server, client, new_match):
    match = new_match()
    other = Client(server)
    waiting = in_background(next, other.join(match.id))
    assert client.get_match(match.id).seats[0].taken
    other.close()
    with pytest.raises(InputError, match="closed"):
        waiting.result()
    wait_until(lambda: not client.get_match(match.id).seats[0].taken)


@pytest.mark.usefixtures("either_stream")
def test_a_seat_plays_on_after_ctrl_c(client, new_match):
    match = new_match(**NO_EVALUATION)
    seat, mate = client.join(match.id), client.join(match.id)
    next(seat), next(mate)
    seat.answer([[1], [1]])
    ctrl_c = threading.Timer(0.2, signal.raise_signal, [signal.SIGINT])
    previous = signal.signal(signal.SIGINT, signal.default_int_handler)
    try:
        with pytest.raises(KeyboardInterrupt):
            ctrl_c.start()
            next(seat)
    finally:
        signal.signal(signal.SIGINT, previous)
    mate.answer([[1], [1]])
    assert next(seat).episode_step == 1


def test_a_program_takes_the_seat_that_it_was_assigned(monkeypatch):
    with serving() as (_, address), Client(address) as client:
        match = client.create_match("dg-v1", {"agents": 4})
        monkeypatch.setenv("MMQ_SEAT", "2")
        seats = [client.join(), client.join(match.id), client.join(seat=3)]
        assert [seat.index for seat in seats] == [2, 0, 3]
        monkeypatch.setenv("MMQ_SEAT", "second")
        with pytest.raises(InputError, match="MMQ_SEAT"):
            client.join()
