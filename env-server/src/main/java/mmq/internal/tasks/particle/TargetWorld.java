package mmq.internal.tasks.particle;

import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.function.Supplier;
import mmq.core.Options;
import mmq.core.Rng;
import mmq.internal.tasks.PlainScenario;
import mmq.task.Scenario;
import mmq.task.Shape;
import mmq.task.Shape.Role;
import mmq.task.Start;
import mmq.task.Task;
import mmq.task.World;

/** Agents among fixed targets. A task says where the targets go and what the reward is. */
abstract class TargetWorld implements World {
  /** An agent is inside when its disc is nearer than this to the target's. */
  static final double MARGIN = 0.2;

  static final int MAX_AGENTS = 20;

  final Particle[] agents;
  final Particle[] targets;

  TargetWorld(List<Body> agents, int targets) {
    this.agents = Particles.of(agents);
    this.targets = Particles.of(targets, Body.TARGET);
  }

  static Scenario scenario(Options options, Supplier<TargetWorld> worlds) {
    TargetWorld sample = worlds.get();
    return new PlainScenario(
        Collections.nCopies(sample.agents.length, Particles.spaces(sample.observationSize())),
        options.get(Task.EPISODE_LENGTH),
        Particles.STAGE,
        /* stepsQuickly= */ true,
        worlds::get);
  }

  abstract void scatterTargets(Rng rng);

  /** The team's reward. Called once a step, after the move. */
  abstract double reward();

  int observationSize() {
    return 4 + 2 * targets.length + 2 * (agents.length - 1);
  }

  /** What lies under the targets. */
  List<Shape> zones() {
    return List.of(targets).stream().map(target -> target.zone(MARGIN)).toList();
  }

  final int agentsInside(Particle target) {
    return Particles.countWithin(MARGIN, target, agents);
  }

  @Override
  public void reset(Rng rng) {
    for (Particle agent : agents) {
      agent.scatter(rng, -1, 1);
    }
    scatterTargets(rng);
  }

  @Override
  public final void place(Start start) {
    Particles.place(agents, start, "agents");
    Particles.place(targets, start, "targets");
  }

  @Override
  public final double step(double[][] actions, Rng rng) {
    for (int seat = 0; seat < agents.length; seat++) {
      agents[seat].push(actions[seat]);
    }
    Physics.advance(agents);
    return reward();
  }

  @Override
  public void observe(int seat, double[] observation) {
    Particle self = agents[seat];
    int next = self.observeSelf(observation);
    next = self.observe(targets, observation, next);
    self.observe(agents, observation, next);
  }

  @Override
  public List<Shape> draw() {
    List<Shape> shapes = new ArrayList<>(zones());
    for (int seat = 0; seat < agents.length; seat++) {
      shapes.add(agents[seat].disc(Role.SEAT, seat));
    }
    // Last, because an agent that has arrived would hide its target.
    for (Particle target : targets) {
      shapes.add(target.disc(Role.TARGET, 0));
    }
    return shapes;
  }
}
