package mmq.internal.match;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.IntConsumer;
import java.util.stream.IntStream;
import mmq.core.Spaces;
import mmq.task.Scenario;
import mmq.task.Stage;
import org.jspecify.annotations.Nullable;

/** A match's worlds, and the choice of the thread that moves them. */
final class WorldArena implements Arena {
  /** Up to this many quick lanes cost less than handing them to another thread would. */
  private static final int INLINE_LANES = 16;

  private static final int QUICK_LANES_PER_WORKER = 256;

  private final Scenario scenario;
  private final List<Spaces> seats;
  private final int episodeLength;
  private final boolean quick;
  private final Stage stage;
  private final Workers workers;
  private final List<Lane> lanes = new ArrayList<>();
  private volatile boolean interrupted;

  WorldArena(Scenario scenario, Workers workers) {
    this.scenario = scenario;
    this.workers = workers;
    seats = List.copyOf(scenario.seats());
    episodeLength = scenario.episodeLength();
    quick = scenario.stepsQuickly();
    stage = trimmed(scenario.stage());
    if (seats.isEmpty() || episodeLength < 1) {
      throw new IllegalStateException("a task needs a seat, and episodes of at least one step");
    }
  }

  private static Stage trimmed(Stage stage) {
    int kept = Math.min(stage.backdrop().size(), Limits.RECORDED_SHAPES / 2);
    return new Stage(
        stage.minX(), stage.minY(), stage.maxX(), stage.maxY(), stage.backdrop().subList(0, kept));
  }

  @Override
  public List<Spaces> seats() {
    return seats;
  }

  @Override
  public Map<String, String> versions() {
    return scenario.versions();
  }

  @Override
  public int episodeLength() {
    return episodeLength;
  }

  @Override
  public void reset(Round round, long seed, Listener listener) {
    View view = View.blank(0, IntStream.range(0, round.lanes()).toArray(), seats);
    int shapes = (Limits.RECORDED_SHAPES - stage.backdrop().size()) / Math.max(1, round.recorded());
    IntConsumer work =
        row -> {
          lanes.get(row).reset(round.rng(seed, row), row < round.recorded() ? shapes : 0);
          lanes.get(row).show(view, row, false);
        };
    Move move = new Move(view, work, listener);
    if (lanes.size() >= round.lanes()) {
      move.start(round);
    } else {
      workers.executor().execute(() -> growThenStart(round, move));
    }
  }

  private void growThenStart(Round round, Move move) {
    try {
      while (lanes.size() < round.lanes() && !interrupted) {
        lanes.add(new Lane(scenario.newWorld(), seats));
      }
    } catch (Throwable e) {
      move.listener.failed("the task could not make a world: " + Faults.describe(e), e);
      return;
    }
    move.start(round);
  }

  @Override
  public void step(
      Round round, int episodeStep, int[] going, float[][] answers, Listener listener) {
    View view = View.blank(episodeStep, going, seats);
    IntConsumer work =
        row -> {
          Lane lane = lanes.get(going[row]);
          lane.step(answers, row);
          lane.show(view, row, episodeStep == episodeLength);
        };
    new Move(view, work, listener).start(round);
  }

  @Override
  public double[] returns(Round round) {
    return lanes.stream().limit(round.lanes()).mapToDouble(Lane::episodeReturn).toArray();
  }

  @Override
  public Recording recording(Round round, long step) {
    return new Recording(
        step, stage, lanes.stream().limit(round.recorded()).map(Lane::frames).toList());
  }

  @Override
  public Drawing draw() {
    int room = Limits.RECORDED_SHAPES - stage.backdrop().size();
    return new Drawing(stage, lanes.get(0).world().draw().stream().limit(room).toList());
  }

  /** Makes a move under way skip its remaining lanes. */
  @Override
  public void interrupt() {
    interrupted = true;
  }

  /** Closes the worlds and then the scenario, on a worker. */
  @Override
  public void close() {
    Runnable closing =
        () -> {
          lanes.forEach(lane -> closeQuietly(lane.world()));
          lanes.clear();
          closeQuietly(scenario);
        };
    try {
      workers.executor().execute(closing);
    } catch (RejectedExecutionException e) {
      closing.run(); // The server has shut down, and this is the worker that outlasted it.
    }
  }

  static void closeQuietly(AutoCloseable resource) {
    try {
      resource.close();
    } catch (Throwable ignored) {
      // The match has had its outcome, and the other worlds must still be closed.
    }
  }

  /** The same work for each row of a view, shared among threads a row at a time. */
  private final class Move implements Runnable {
    private final View view;
    private final IntConsumer work;
    private final Listener listener;
    private final AtomicInteger nextRow = new AtomicInteger();
    private final AtomicInteger running = new AtomicInteger();
    private int failedRow = Integer.MAX_VALUE;
    private @Nullable Throwable failure;

    Move(View view, IntConsumer work, Listener listener) {
      this.view = view;
      this.work = work;
      this.listener = listener;
    }

    void start(Round round) {
      int rows = view.lanes().length;
      if (quick && rows <= INLINE_LANES && round.recorded() == 0) {
        running.set(1);
        run();
        return;
      }
      int threads =
          Math.min(workers.parallelism(), quick ? 1 + rows / QUICK_LANES_PER_WORKER : rows);
      running.set(threads);
      for (int i = 0; i < threads; i++) {
        try {
          workers.executor().execute(this);
        } catch (RejectedExecutionException e) {
          run(); // The server has shut down, so the move is interrupted and ends at once.
        }
      }
    }

    @Override
    public void run() {
      int rows = view.lanes().length;
      int row;
      while (!interrupted && (row = nextRow.getAndIncrement()) < rows) {
        try {
          work.accept(row);
        } catch (Throwable e) {
          fail(row, e);
        }
      }
      if (running.decrementAndGet() > 0) {
        return;
      }
      if (failure == null) {
        listener.moved(view);
      } else {
        listener.failed(
            "the task failed in lane " + view.lanes()[failedRow] + ": " + Faults.describe(failure),
            failure);
      }
    }

    /** The lowest lane gives the reason, so that it is the same with any number of threads. */
    private synchronized void fail(int row, Throwable fault) {
      if (row < failedRow) {
        failedRow = row;
        failure = fault;
      }
    }
  }
}
