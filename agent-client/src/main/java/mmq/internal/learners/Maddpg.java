package mmq.internal.learners;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import mmq.agent.Transitions;
import mmq.agent.Turn;
import mmq.core.Options;
import mmq.core.Spaces;
import mmq.learn.ActionScale;
import mmq.learn.Actor;
import mmq.learn.Batch;
import mmq.learn.Critic;
import mmq.learn.Explorer;
import mmq.learn.Floats;
import mmq.learn.Kit;
import mmq.learn.Net;
import mmq.learn.Replay;
import mmq.learn.Schedule;
import mmq.learn.Settings;
import mmq.net.Backend;
import mmq.net.Network;

/**
 * MADDPG (Lowe et al., 2017), for training the prey. Each seat has its own reward, actor and
 * critic, and a critic sees every seat's observation x and action:
 *
 * <pre>Yᵢ = rᵢ + γQᵢ⁻(x′, π₁⁻(s′₁), ..., πₙ⁻(s′ₙ))</pre>
 *
 * <p>It is not decentralised, so it is not a {@link mmq.agent.Learner}: it plays all seats at once.
 */
public final class Maddpg {
  private static final Options OPTIONS =
      Options.resolve(
          "MADDPG",
          Settings.with(
              Settings.COMMON,
              Settings.HIDDEN.withDefault(64),
              Settings.LEARNING_RATE.withDefault(0.003),
              Settings.DISCOUNT.withDefault(0.95),
              Settings.BATCH.withDefault(256),
              Settings.WARMUP.withDefault(5000L),
              Settings.CRITIC_STEPS.withDefault(1),
              Settings.TARGET_RATE.withDefault(0.01),
              Settings.ACTION_NOISE.withDefault(0.3)),
          Map.of());

  /** Keeps tanh out of its flat ends, where an actor could not answer a changing opponent. */
  private static final double SATURATION_COST = 0.01;

  private final class Seat {
    final Actor actor;
    final Explorer explorer;
    final Replay replay;
    final Batch batch;
    final Critic critic;
    final Net targetCritic;
    final float[] nextActions;

    /** Where this seat's observation, and then its action, stand in a critic's input. */
    final int column;

    Seat(int number, Spaces spaces, int column) {
      this.column = column;
      int stateSize = spaces.observation().size();
      ActionScale scale = new ActionScale(spaces.action());
      batch = new Batch(kit, spaces.observation(), scale.size());
      replay = new Replay(kit, "replay_" + number, stateSize, scale);
      actor = new Actor(kit, "actor_" + number, stateSize, scale.size(), SATURATION_COST);
      explorer = new Explorer(kit, actor, scale);
      critic = new Critic(kit, "critic_" + number, "mean_q", width);
      targetCritic = kit.targetOf(critic.net());
      nextActions = new float[batch.rows * scale.size()];
    }

    void fillColumns() {
      Floats.put(batch.stateActions, batch.stateActionSize(), batch.rows, joint, width, column);
      actor.actAsTarget(batch.nextStates, batch.rows, nextActions);
      Floats.put(batch.nextStates, batch.stateSize, batch.rows, nextJoint, width, column);
      Floats.put(
          nextActions, batch.actionSize, batch.rows, nextJoint, width, column + batch.stateSize);
    }

    void update() {
      targetCritic.predict(nextJoint, batch.rows, targets);
      batch.backUp(targets);
      critic.fit(joint, targets, kit.get(Settings.CRITIC_STEPS));
      actor.improve(batch.states, critic, joint, column + batch.stateSize);
    }
  }

  public final Kit kit;

  private final Schedule schedule;
  private final List<Seat> seats = new ArrayList<>();
  private final int width;
  private final float[] joint;
  private final float[] nextJoint;
  private final float[] targets;

  public Maddpg(List<Spaces> spaces, Backend backend, long seed) {
    kit = new Kit(OPTIONS, backend, seed);
    schedule = new Schedule(kit);
    width = spaces.stream().mapToInt(Maddpg::columns).sum();
    targets = new float[kit.get(Settings.BATCH)];
    joint = new float[targets.length * width];
    nextJoint = new float[joint.length];
    int column = 0;
    for (Spaces seat : spaces) {
      seats.add(new Seat(seats.size(), seat, column));
      column += columns(seat);
    }
  }

  private static int columns(Spaces seat) {
    return seat.observation().size() + seat.action().size();
  }

  /** Every setting by name, for the record. */
  public static Map<String, String> settings() {
    return OPTIONS.asText();
  }

  /** As {@link mmq.agent.Agent#act}. */
  public float[] act(int seat, Turn turn) {
    return seats.get(seat).explorer.act(turn, 1);
  }

  /** Takes in the same lanes' step as each seat saw it. */
  public void learn(List<Transitions> bySeat) {
    for (int seat = 0; seat < seats.size(); seat++) {
      seats.get(seat).replay.add(bySeat.get(seat));
    }
    for (long due = schedule.advance(bySeat.get(0).rows()); due > 0; due--) {
      long sameDraws = kit.rng().state();
      for (Seat seat : seats) {
        kit.rng().restore(sameDraws);
        seat.replay.draw(seat.batch);
        seat.fillColumns();
      }
      seats.forEach(Seat::update);
      kit.moveTargets();
    }
  }

  /** The network whose outputs, after tanh, are a seat's action scaled to [-1, 1]. */
  public Network actor(int seat) {
    return seats.get(seat).actor.net().network();
  }
}
