"""MMQ on cn-v1 in eager PyTorch, in one process: the baseline of the whole-run benchmark.

It has the product's defaults and schedule, evaluations included, and saves nothing. Candidates and
lanes are batched, Adam is fused and denormals are flushed.
"""

import copy

import numpy as np
import torch
from torch import Tensor, nn

from suite.navigation import EPISODE_LENGTH, Array, Navigation

STATE, ACTION, HIDDEN = 8, 5, 256
BATCH, SAMPLES, CRITIC_STEPS = 100, 15, 10
WARMUP, LANES, EVALUATE_EVERY = 20_000, 2, 10_000
DISCOUNT, TARGET_RATE, REWARD_SHIFT = 0.99, 0.005, 2


def _network(inputs: int, outputs: int) -> nn.Sequential:
    layers = [nn.Linear(inputs, HIDDEN), nn.Linear(HIDDEN, HIDDEN), nn.Linear(HIDDEN, outputs)]
    for layer in layers:
        nn.init.xavier_uniform_(layer.weight)
        nn.init.zeros_(layer.bias)
    return nn.Sequential(layers[0], nn.ReLU(inplace=True), layers[1], nn.ReLU(True), layers[2])


class Agent:
    def __init__(self, capacity: int) -> None:
        self.actor = _network(STATE, ACTION).append(nn.Tanh())
        self.critic = _network(STATE + ACTION, 1)
        self.bounds = {level: _network(STATE + ACTION, STATE) for level in (0.05, 0.95)}
        self.reward = _network(STATE, 1)
        self.target_actor, self.target_critic = copy.deepcopy((self.actor, self.critic))
        self.optimisers = {
            network: torch.optim.Adam(network.parameters(), 0.001, fused=True)
            for network in (self.actor, self.critic, self.reward, *self.bounds.values())
        }
        self.replay = np.zeros((capacity, 2 * STATE + ACTION + 1), np.float32)
        self.size = 0

    def act(self, states: Array) -> Array:
        with torch.inference_mode():
            actions: Array = self.actor(torch.from_numpy(states.astype(np.float32))).numpy()
        return actions

    def remember(self, *columns: Array) -> None:
        self.replay[self.size : self.size + LANES] = np.column_stack(columns)
        self.size += LANES

    def update(self, rng: np.random.Generator) -> None:
        batch = torch.from_numpy(self.replay[rng.integers(self.size, size=BATCH)])
        state, action, reward, following = batch.split([STATE, ACTION, 1, STATE], dim=1)
        pair = torch.cat([state, action], dim=1)
        reward = reward - REWARD_SHIFT
        for level, bound in self.bounds.items():
            error = following - state - bound(pair)
            self._descend(bound, torch.maximum(level * error, (level - 1) * error).mean())
        self._descend(self.reward, nn.functional.mse_loss(self.reward(following), reward))
        with torch.no_grad():
            target = self._target(state, pair, reward, following)
        for _ in range(CRITIC_STEPS):
            self._descend(self.critic, nn.functional.mse_loss(self.critic(pair), target))
        self._descend(self.actor, -self.critic(torch.cat([state, self.actor(state)], 1)).mean())
        with torch.no_grad():
            for slow, fast in ((self.target_actor, self.actor), (self.target_critic, self.critic)):
                for old, new in zip(slow.parameters(), fast.parameters(), strict=True):
                    old.lerp_(new, TARGET_RATE)

    def _target(self, state: Tensor, pair: Tensor, reward: Tensor, following: Tensor) -> Tensor:
        low, high = (state + bound(pair) for bound in self.bounds.values())
        candidates = low + (high - low) * torch.rand(SAMPLES, BATCH, STATE)
        states = torch.cat([following[None], candidates])
        rewards = torch.cat([reward[None], self.reward(candidates)])
        values = self.target_critic(torch.cat([states, self.target_actor(states)], dim=2))
        return (rewards + DISCOUNT * values).amax(dim=0)

    def _descend(self, network: nn.Sequential, loss: Tensor) -> None:
        optimiser = self.optimisers[network]
        optimiser.zero_grad()
        loss.backward(inputs=list(network.parameters()))
        optimiser.step()


def _act(team: list[Agent], states: Array) -> Array:
    return np.stack([agent.act(own) for agent, own in zip(team, states, strict=True)])


def _evaluate(team: list[Agent], episodes: int, rng: np.random.Generator) -> float:
    world = Navigation(episodes, rng)
    rewards = [world.step(_act(team, world.observe())) for _ in range(EPISODE_LENGTH)]
    return float(np.sum(rewards) / episodes)


def train(steps: int, threads: int, warmup: int = WARMUP) -> float:
    """Gives the final mean return."""
    torch.set_num_threads(threads)
    torch.set_flush_denormal(True)
    torch.manual_seed(0)
    rng = np.random.default_rng(0)
    per_round = LANES * EPISODE_LENGTH
    team = [Agent(steps + per_round) for _ in range(2)]
    for step in range(0, steps, per_round):
        if step % EVALUATE_EVERY == 0:
            _evaluate(team, 100, rng)
        world = Navigation(LANES, rng)
        states = world.observe()
        for _ in range(EPISODE_LENGTH):
            actions = rng.uniform(-1, 1, (2, LANES, ACTION))
            if step >= warmup:
                noisy = np.clip(_act(team, states) + rng.normal(0, 0.1, actions.shape), -1, 1)
                actions = np.where(rng.random((2, LANES, 1)) < 0.1, actions, noisy)
            rewards = world.step(actions)
            following = world.observe()
            for seat, agent in enumerate(team):
                agent.remember(states[seat], actions[seat], rewards, following[seat])
            states = following
        if step >= warmup:
            for agent in team:
                agent.update(rng)
    return _evaluate(team, 1000, rng)
