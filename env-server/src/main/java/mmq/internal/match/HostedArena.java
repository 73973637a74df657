package mmq.internal.match;

import static java.util.Objects.requireNonNull;

import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.atomic.AtomicLong;
import java.util.stream.IntStream;
import mmq.core.Spaces;
import mmq.internal.hosted.Host;
import mmq.internal.hosted.HostedSeat;
import mmq.internal.hosted.HostedTask;
import mmq.internal.hosted.Outcome;
import org.jspecify.annotations.Nullable;

/** Deals each round's lanes out to the task's hosts, and sends each one message for a move. */
final class HostedArena implements Arena {
  /** A host keeps the deadline too, and can say where its environment is stuck. */
  private static final Duration HOSTS_LEAD = Duration.ofSeconds(5);

  private static final AtomicLong NUMBERS = new AtomicLong();

  private final long number = NUMBERS.incrementAndGet();
  private final HostedTask.Configured task;
  private final HostedRules rules;
  private final List<Spaces> seats;
  private final int deadline;
  private final Set<Host> used = new HashSet<>();

  /** Lane i of this round is on host i modulo their number. */
  private List<Host> hosts = List.of();

  private double[] returns = {};
  private @Nullable Move move;
  private boolean closed;

  HostedArena(HostedTask.Configured task, int deadline) {
    this.task = task;
    this.deadline = deadline;
    rules = new HostedRules(task);
    seats = task.seats();
  }

  @Override
  public List<Spaces> seats() {
    return seats;
  }

  @Override
  public List<HostedSeat> hostedSeats() {
    return task.offer().seats();
  }

  @Override
  public Map<String, String> versions() {
    return task.versions();
  }

  @Override
  public int episodeLength() {
    return task.episodeLength();
  }

  @Override
  public void checkWidth(int lanes) {
    long bytes = lanes * task.offer().bytesPerLane();
    Limits.check(bytes, Limits.HOSTED_TICK_BYTES, "bytes in all seats' tick", "; use fewer lanes");
  }

  @Override
  public void reset(Round round, long seed, Listener listener) {
    hosts = task.hosts().of(task.offer());
    if (hosts.isEmpty()) {
      listener.failed("the task's host has gone away", null);
      return;
    }
    returns = new double[round.lanes()];
    for (Part part : start(0, IntStream.range(0, round.lanes()).toArray(), listener)) {
      int[] seeds = new int[part.lanes.length];
      Arrays.setAll(seeds, i -> round.rng(seed, part.lanes[i]).nextInt(Integer.MAX_VALUE));
      if (!closed) { // An earlier part may have failed at once.
        used.add(part.host);
        part.host.reset(number, part.lanes, seeds, deadline, part);
      }
    }
  }

  @Override
  public void step(Round round, int step, int[] going, float[][] answers, Listener listener) {
    View before = requireNonNull(move).view;
    for (Part part : start(step, going, listener)) {
      float[] actions = rules.actions(answers, part.rows, part.lanes, before);
      if (!closed) {
        part.host.step(number, part.lanes, actions, part);
      }
    }
  }

  private List<Part> start(int step, int[] lanes, Listener listener) {
    Move next = new Move(View.blank(step, lanes, seats), listener);
    for (int host = 0; host < hosts.size(); host++) {
      int[] rows = new int[lanes.length];
      int count = 0;
      for (int row = 0; row < lanes.length; row++) {
        if (lanes[row] % hosts.size() == host) {
          rows[count++] = row;
        }
      }
      if (count > 0) {
        next.parts.add(new Part(next, hosts.get(host), Arrays.copyOf(rows, count)));
      }
    }
    move = next;
    return next.parts;
  }

  @Override
  public double[] returns(Round round) {
    return returns.clone();
  }

  @Override
  public @Nullable Recording recording(Round round, long step) {
    return null;
  }

  @Override
  public void sweep(Duration elapsed) {
    if (move != null && move.age(elapsed).compareTo(HOSTS_LEAD.plusSeconds(deadline)) > 0) {
      move.fail(
          "the host missed the deadline of %d s on step %d of an episode"
              .formatted(deadline, move.view.episodeStep()));
    }
  }

  /** A host may never answer, so this does not wait for the move. */
  @Override
  public void interrupt() {
    close();
  }

  @Override
  public void close() {
    closed = true;
    used.forEach(host -> host.release(number));
    used.clear();
  }

  /** Ends when every part has been answered, or at the first failure. */
  private final class Move {
    final View view;
    final List<Part> parts = new ArrayList<>();
    private final Listener listener;
    private int answered;
    private boolean over;
    private Duration age = Duration.ZERO;

    Move(View view, Listener listener) {
      this.view = view;
      this.listener = listener;
    }

    synchronized Duration age(Duration elapsed) {
      age = over ? Duration.ZERO : age.plus(elapsed);
      return age;
    }

    void take(Part part, Outcome outcome) {
      String fault;
      synchronized (this) {
        if (over) {
          return;
        }
        fault = rules.read(outcome, part.rows, view, returns);
        if (fault == null && ++answered < parts.size()) {
          return;
        }
        over = true;
      }
      if (fault == null) {
        listener.moved(view);
      } else {
        listener.failed("the host's answer is wrong: " + fault, null);
      }
    }

    void fail(String reason) {
      synchronized (this) {
        if (over) {
          return;
        }
        over = true;
      }
      listener.failed(reason, null);
    }
  }

  /** One host's rows of a move. */
  private static final class Part implements Host.Reply {
    final Move move;
    final Host host;
    final int[] rows;
    final int[] lanes;

    Part(Move move, Host host, int[] rows) {
      this.move = move;
      this.host = host;
      this.rows = rows;
      lanes = new int[rows.length];
      Arrays.setAll(lanes, i -> move.view.lanes()[rows[i]]);
    }

    @Override
    public void answered(Outcome outcome) {
      move.take(this, outcome);
    }

    @Override
    public void failed(String reason) {
      move.fail(reason);
    }
  }
}
