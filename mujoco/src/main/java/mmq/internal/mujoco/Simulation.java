package mmq.internal.mujoco;

import java.util.ArrayList;
import java.util.List;
import mmq.internal.mujoco.Preset.MjData;
import mmq.internal.mujoco.Preset.MjModel;

/**
 * One moving copy of a {@link Model}, for one thread at a time. Only {@link #close} may come from
 * another. If the physics becomes unstable or MuJoCo fails, the call throws a {@link
 * RuntimeException} with the reason, and the simulation can be used again after a {@link #reset}.
 */
public final class Simulation implements AutoCloseable {
  /** All points within {@code radius} of a segment, in world coordinates. */
  public record Capsule(int body, double[] from, double[] to, double radius) {}

  private final Model owner;
  private final MjModel model;
  private final MjData data;
  private final int positions;
  private final int velocities;
  private final int controls;

  /** A copy of qpos, qvel and the torso's x, so that reading them does not cross into C. */
  private final double[] state;

  private final double[] forces;
  private boolean closed;

  Simulation(Model owner, MjModel model) {
    this.owner = owner;
    this.model = model;
    positions = model.nq();
    velocities = model.nv();
    controls = model.nu();
    state = new double[positions + velocities + 1];
    forces = new double[6 * model.nbody()];
    data = Preset.makeData(model);
  }

  /** Starts afresh. Nothing earlier survives, not even the solver's warm start. */
  public synchronized void reset(double[] qpos, double[] qvel) {
    Preset.reset(model, live(), sized(qpos, positions), sized(qvel, velocities), state);
  }

  /** Takes {@code times} physics steps with the same controls. */
  public synchronized void step(double[] ctrl, int times) {
    Preset.step(model, live(), sized(ctrl, controls), times, state);
  }

  public double position(int index) {
    return state[index];
  }

  public double velocity(int index) {
    return state[positions + index];
  }

  /** The first body's x as the last physics step saw it, which is slightly behind qpos. */
  public double torsoX() {
    return state[positions + velocities];
  }

  /** MuJoCo's cfrc_ext: six values per body, valid until the next call. Call right after a step. */
  public synchronized double[] contactForces() {
    Preset.contactForces(model, live(), forces);
    return forces;
  }

  /** What the actuators applied to each degree of freedom in the last step. */
  public synchronized double[] actuatorForces() {
    double[] applied = new double[velocities];
    for (int i = 0; i < velocities; i++) {
      applied[i] = live().qfrc_actuator(i);
    }
    return applied;
  }

  /** The parts of the moving bodies, which in our models are all capsules or spheres. */
  public synchronized List<Capsule> capsules() {
    Preset.kinematics(model, live());
    List<Capsule> capsules = new ArrayList<>();
    for (int geom = 0; geom < model.ngeom(); geom++) {
      int body = model.geom_bodyid(geom);
      if (body != 0) {
        capsules.add(new Capsule(body, end(geom, -1), end(geom, 1), model.geom_size(3 * geom)));
      }
    }
    return capsules;
  }

  /** A capsule lies along its own z axis. A sphere's half-length is 0. */
  private double[] end(int geom, int side) {
    double reach = side * model.geom_size(3 * geom + 1);
    double[] end = new double[3];
    for (int i = 0; i < 3; i++) {
      end[i] = data.geom_xpos(3 * geom + i) + reach * data.geom_xmat(9 * geom + 3 * i + 2);
    }
    return end;
  }

  @Override
  public void close() {
    synchronized (this) {
      if (!closed) {
        closed = true;
        Preset.mj_deleteData(data);
      }
    }
    // Outside the lock, because Model.close takes the two locks in the other order.
    owner.forget(this);
  }

  private MjData live() {
    if (closed) {
      throw new IllegalStateException("the simulation is closed");
    }
    return data;
  }

  private static double[] sized(double[] values, int size) {
    if (values.length != size) {
      throw new IllegalArgumentException("expected " + size + " values, not " + values.length);
    }
    return values;
  }
}
