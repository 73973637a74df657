package mmq.internal.mujoco;

import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.IntStream;
import mmq.internal.mujoco.Preset.MjModel;

/** A compiled MuJoCo model, which any number of {@link Simulation}s share. Thread-safe. */
public final class Model implements AutoCloseable {
  /**
   * Working memory for each simulation. MuJoCo's default is 14 MiB, which adds up over thousands of
   * lanes; an Ant with every possible contact uses 75 KiB.
   */
  static final int ARENA_BYTES = 512 * 1024;

  /** A driven joint: where it is in qpos, qvel and ctrl, and the body that it moves. */
  public record Joint(int position, int velocity, int control, int body) {}

  private final MjModel model;
  private final Set<Simulation> open = new HashSet<>();
  private boolean closed;

  public Model(String xml) {
    this(xml, ARENA_BYTES);
  }

  Model(String xml, int arenaBytes) {
    Mujoco.load();
    model = Preset.compile(xml, arenaBytes);
  }

  /** The model's own qpos, before any noise. */
  public synchronized double[] initialPositions() {
    return IntStream.range(0, live().nq()).mapToDouble(model::qpos0).toArray();
  }

  public synchronized int velocityCount() {
    return live().nv();
  }

  public synchronized int controlCount() {
    return live().nu();
  }

  /** The named joint. Its actuator is looked up, since a model may list those in any order. */
  public synchronized Joint joint(String name) {
    int id = Preset.mj_name2id(live(), Preset.mjOBJ_JOINT(), name);
    for (int actuator = 0; actuator < model.nactuator(); actuator++) {
      if (model.actuator_trnid(2 * actuator) == id) {
        return new Joint(
            model.jnt_qposadr(id),
            model.jnt_dofadr(id),
            model.actuator_ctrladr(actuator),
            model.jnt_bodyid(id));
      }
    }
    throw new IllegalArgumentException("the model has no driven joint named " + name);
  }

  public synchronized Simulation newSimulation() {
    Simulation simulation = new Simulation(this, live());
    open.add(simulation);
    return simulation;
  }

  synchronized void forget(Simulation simulation) {
    open.remove(simulation);
  }

  /** Also closes the simulations still open, which would otherwise read freed memory. */
  @Override
  public synchronized void close() {
    if (!closed) {
      closed = true;
      List.copyOf(open).forEach(Simulation::close);
      Preset.mj_deleteModel(model);
    }
  }

  private MjModel live() {
    if (closed) {
      throw new IllegalStateException("the model is closed");
    }
    return model;
  }
}
