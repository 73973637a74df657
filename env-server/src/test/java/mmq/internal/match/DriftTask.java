package mmq.internal.match;

import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.atomic.AtomicInteger;
import mmq.core.Box;
import mmq.core.Option;
import mmq.core.Options;
import mmq.core.Rng;
import mmq.core.Spaces;
import mmq.core.UnavailableException;
import mmq.task.Scenario;
import mmq.task.Shape;
import mmq.task.Task;
import mmq.task.World;

/** A noisy point that the seats push, with switches for everything that a task can do wrong. */
public final class DriftTask implements Task {
  private static final Option<Integer> SEATS = Option.integer("seats", 2, 1, 1000, "Seats.");
  private static final Option<Integer> WIDTH = Option.integer("width", 1, 1, 1 << 20, "Observed.");
  private static final Option<Integer> PUSHES = Option.integer("pushes", 1, 1, 1 << 20, "Acted.");
  private static final Option<Integer> SHAPES = Option.integer("shapes", 1, 0, 100_000, "Drawn.");
  private static final Option<Integer> LENGTH =
      Option.integer("episode-length", 3, 1, 1_000_000, "Steps.");
  private static final Option<Double> STOP = Option.real("stop", 0, 0, 1, "Chance to terminate.");
  private static final Option<String> PACE = Option.choice("pace", List.of("quick", "slow"), "");
  private static final Option<String> FAULT =
      Option.choice(
          "fault",
          List.of("none", "throw", "error", "observation", "reward", "world", "missing", "block"),
          "What goes wrong.");

  /** Scenarios and worlds that have been made and not closed. */
  public final AtomicInteger open = new AtomicInteger();

  public final Set<Thread> steppers = ConcurrentHashMap.newKeySet();
  public final CountDownLatch blocked = new CountDownLatch(1);
  public final CountDownLatch release = new CountDownLatch(1);

  /** A fixed policy, which sometimes leaves the bounds. */
  public static float policy(float observation) {
    return (float) (1.2 * StrictMath.sin(7 * observation));
  }

  @Override
  public String name() {
    return "drift-v1";
  }

  @Override
  public String summary() {
    return "Keep a point near 0.";
  }

  @Override
  public List<Option<?>> options() {
    return List.of(SEATS, WIDTH, PUSHES, SHAPES, LENGTH, STOP, PACE, FAULT);
  }

  @Override
  public Scenario configure(Options options) {
    if (options.get(FAULT).equals("missing")) {
      throw new UnavailableException("install the drift library");
    }
    open.incrementAndGet();
    return new Scenario() {
      @Override
      public List<Spaces> seats() {
        return Collections.nCopies(
            options.get(SEATS),
            new Spaces(Box.unbounded(options.get(WIDTH)), Box.of(options.get(PUSHES), -1, 1)));
      }

      @Override
      public int episodeLength() {
        return options.get(LENGTH);
      }

      @Override
      public World newWorld() {
        if (options.get(FAULT).equals("world")) {
          throw new IllegalStateException("out of worlds");
        }
        open.incrementAndGet();
        return new Point(options);
      }

      @Override
      public Map<String, String> versions() {
        return Map.of("drift", "1.0");
      }

      @Override
      public boolean stepsQuickly() {
        return options.get(PACE).equals("quick");
      }

      @Override
      public void close() {
        open.decrementAndGet();
      }
    };
  }

  private final class Point implements World {
    private final Options options;
    private final String fault;
    private double x;
    private boolean stopped;

    Point(Options options) {
      this.options = options;
      fault = options.get(FAULT);
    }

    @Override
    public void reset(Rng rng) {
      x = rng.nextDouble();
    }

    @Override
    public double step(double[][] actions, Rng rng) {
      steppers.add(Thread.currentThread());
      for (int seat = 0; seat < actions.length; seat++) {
        x += actions[seat][0] * (seat + 1);
      }
      x += rng.nextDouble();
      stopped = rng.nextDouble() < options.get(STOP);
      switch (fault) {
        case "throw" -> throw new IllegalStateException("the simulation became unstable");
        case "error" -> throw new StackOverflowError();
        case "observation" -> x = 1e300;
        case "block" -> block();
        default -> {}
      }
      return fault.equals("reward") ? Double.NaN : -Math.abs(x);
    }

    private void block() {
      blocked.countDown();
      try {
        release.await();
      } catch (InterruptedException e) {
        throw new IllegalStateException(e);
      }
    }

    /** A third seat is an opponent. */
    @Override
    public double rewardOf(int seat, double teamReward) {
      return seat == 2 ? -teamReward : teamReward;
    }

    @Override
    public boolean terminated() {
      return stopped;
    }

    @Override
    public void observe(int seat, double[] observation) {
      observation[0] = x + 100 * seat;
    }

    @Override
    public List<Shape> draw() {
      return Collections.nCopies(
          options.get(SHAPES), new Shape(Shape.Role.OBSTACLE, 1, x, 1, 1, 1, 1));
    }

    @Override
    public void close() {
      open.decrementAndGet();
    }
  }
}
