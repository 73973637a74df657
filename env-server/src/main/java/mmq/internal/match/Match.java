package mmq.internal.match;

import static java.util.Objects.requireNonNull;
import static java.util.stream.Collectors.joining;

import java.time.Duration;
import java.util.Arrays;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.BiConsumer;
import java.util.function.LongSupplier;
import mmq.core.InputException;
import mmq.core.Spaces;
import mmq.internal.hosted.TaskSeat;
import mmq.internal.match.MatchStatus.State;
import mmq.internal.run.Continuity;
import org.jspecify.annotations.Nullable;

/**
 * One team playing one task: a state machine that moves on joins, answers and the passing of time.
 *
 * <p>Any thread may call it. Its monitor is the one serial owner of its state, and is never held
 * over slow work: the {@link Arena} gives that to workers, which report back through the monitor.
 */
public final class Match {
  private static final int MIN_KEY_LENGTH = 16;
  private static final int MAX_KEY_LENGTH = 128;

  private final String id = Secret.randomHex(6);
  private final Secret key = Secret.random();
  private final MatchSettings settings;
  private final boolean resume;
  private final LongSupplier nanoClock;
  private final BiConsumer<String, Throwable> faults;
  private final Layout layout;
  private final Seating seating;
  private final Arena arena;
  private final Schedule schedule;
  private final Footprint footprint;
  private final CheckpointCodec codec;
  private final Bulletin bulletin;
  private final Warnings warnings;
  private final List<Seat> seats;
  private final float[][] answers;
  private final Arena.Listener moves = new Moves();

  /** Volatile so that {@link Matches} can read it without waiting for a step. */
  private volatile State state = State.WAITING;

  private String reason = "";
  private long startedAt;
  private double earlierSeconds;
  private @Nullable OpenRound round;
  private @Nullable Checkpoint resumedFrom;
  private boolean needsCheckpoint;
  private Continuity continuity = Continuity.NONE;
  private long announcedStep;
  private boolean moving;
  private long tickId;
  private int[] going = {};
  private int answersOwed;

  private long tickLastSwept;
  private Duration waited = Duration.ZERO;
  private Duration unattended = Duration.ZERO;

  Match(
      MatchSettings settings,
      boolean resume,
      Layout layout,
      Arena arena,
      LongSupplier nanoClock,
      BiConsumer<String, Throwable> faults) {
    this.faults = faults;
    this.settings = settings;
    this.resume = resume;
    this.arena = arena;
    this.nanoClock = nanoClock;
    this.layout = layout;
    seating = new Seating(layout, settings.centralised());
    schedule = new Schedule(settings);
    codec = new CheckpointCodec(settings, seating.seats().size(), layout.seats().size());
    footprint = Footprint.of(schedule, layout, seating, codec);
    arena.checkWidth(footprint.lanes());
    Seat[] places = new Seat[seating.seats().size()];
    Arrays.setAll(places, seat -> new Seat(seat, seating.seats().get(seat).spaces().action()));
    seats = List.of(places);
    answers = new float[places.length][];
    warnings = new Warnings(settings);
    bulletin = new Bulletin(schedule.evaluations(), this::status);
  }

  public String id() {
    return id;
  }

  public Secret key() {
    return key;
  }

  public MatchSettings settings() {
    return settings;
  }

  public boolean resumes() {
    return resume;
  }

  /** From now on the match is aborted rather than begin anew. */
  public synchronized void requireCheckpoint() {
    needsCheckpoint = true;
  }

  /** Has the seats save after the next training round to end, which changes no result. */
  public synchronized void addCheckpoint() {
    schedule.addCheckpoint();
  }

  public synchronized Continuity continuity() {
    return continuity;
  }

  /** The seats that players join. */
  public List<TaskSeat> seats() {
    return seating.seats();
  }

  /** Those of {@link #seats}. */
  public List<Spaces> spaces() {
    return seats().stream().map(TaskSeat::spaces).toList();
  }

  /** The task's own seats, which differ from {@link #seats} only in a centralised match. */
  public List<TaskSeat> members() {
    return layout.seats();
  }

  /** 0 unless the match is centralised. */
  public int stateSize() {
    return layout.stateSize();
  }

  public int episodeLength() {
    return layout.episodeLength();
  }

  /** Of the libraries that the task depends on. Ask before the match has ended. */
  public Map<String, String> versions() {
    return arena.versions();
  }

  public int agentSeed(int seat) {
    return Round.agentSeed(settings.get(MatchSettings.SEED), seat);
  }

  Footprint footprint() {
    return footprint;
  }

  State state() {
    return state;
  }

  public synchronized MatchStatus status() {
    List<Evaluation> evaluations = schedule.evaluations();
    return new MatchStatus(
        id,
        settings,
        resume,
        state,
        reason,
        seats.stream().map(Seat::status).toList(),
        schedule.steps(),
        seconds(),
        evaluations.isEmpty() ? null : evaluations.get(evaluations.size() - 1),
        schedule.laneRestarts(),
        warnings.all());
  }

  private double seconds() {
    return earlierSeconds
        + (state == State.RUNNING ? (nanoClock.getAsLong() - startedAt) / 1e9 : 0);
  }

  // ---- Seats

  synchronized boolean holdsSeatUnder(String seatKey) {
    return seats.stream().anyMatch(seat -> seat.isHeldUnder(seatKey));
  }

  /**
   * Seats {@code player}, or throws {@link Refusal} or {@link InputException} and changes nothing.
   *
   * @return the seat's number
   */
  public synchronized int join(Join join, Player player) {
    Seat seat =
        seats.stream()
            .filter(held -> held.isHeldUnder(join.key()))
            .findFirst()
            .orElseGet(() -> freeSeat(join));
    Map<String, Offer> offers = Map.of();
    if (state == State.WAITING) {
      offers = readOffers(join.checkpoints());
      seat.offers = Set.copyOf(offers.keySet());
      seat.key = join.key().isEmpty() ? Secret.random() : new Secret(join.key());
      seat.learner = join.learner();
      seat.learnerOptions = join.learnerOptions();
      seat.acceptsRestarts = join.restarts();
    }
    player.seated(this, seat.number, requireNonNull(seat.key).reveal());
    if (state.ended()) {
      player.ended(status());
      return seat.number;
    }
    if (seat.player != null) {
      seat.player.displaced();
    }
    seat.player = player;
    unattended = Duration.ZERO;
    if (seat.pending != null) {
      player.tick(seat.pending);
    }
    if (state == State.WAITING && seats.stream().allMatch(each -> each.key != null)) {
      start(offers);
    }
    bulletin.changed();
    return seat.number;
  }

  private Seat freeSeat(Join join) {
    int length = join.key().codePointCount(0, join.key().length());
    if (length != 0 && (length < MIN_KEY_LENGTH || length > MAX_KEY_LENGTH)) {
      throw new InputException(
          "a seat key has "
              + MIN_KEY_LENGTH
              + " to "
              + MAX_KEY_LENGTH
              + " characters, not "
              + length);
    }
    if (state.ended()) {
      String ending = state == State.FINISHED ? "has finished" : "was aborted: " + reason;
      throw new Refusal(Refusal.Kind.WRONG_STATE, "match " + id + " " + ending);
    }
    if (join.seat().isEmpty()) {
      return seats.stream()
          .filter(seat -> seat.key == null)
          .findFirst()
          .orElseThrow(
              () -> new Refusal(Refusal.Kind.TAKEN, "every seat of match " + id + " is taken"));
    }
    long number = join.seat().getAsLong();
    if (number < 0 || number >= seats.size()) {
      throw new InputException(
          "match " + id + " has seats 0 to " + (seats.size() - 1) + ", but no seat " + number);
    }
    Seat seat = seats.get((int) number);
    if (seat.key != null) {
      throw new Refusal(Refusal.Kind.TAKEN, "seat " + number + " of match " + id + " is taken");
    }
    return seat;
  }

  /** The player's stream has broken. Does nothing if it no longer holds the seat. */
  public synchronized void leave(int seatNumber, Player player) {
    Seat seat = seats.get(seatNumber);
    if (!player.equals(seat.player)) {
      return;
    }
    seat.player = null;
    if (state == State.WAITING) {
      seat.vacate();
    }
    bulletin.changed();
  }

  // ---- Starting

  private record Offer(Checkpoint checkpoint, Progress progress) {}

  private Map<String, Offer> readOffers(List<Checkpoint> checkpoints) {
    if (!resume && !checkpoints.isEmpty()) {
      throw new Refusal(
          Refusal.Kind.WRONG_STATE,
          "the seat offers checkpoints, but match " + id + " was not created to resume");
    }
    Map<String, Offer> offers = new HashMap<>();
    for (Checkpoint checkpoint : checkpoints) {
      Progress progress = codec.decode(checkpoint);
      CheckpointCodec.require(schedule.allows(progress, episodeLength()), checkpoint);
      offers.put(codec.identity(progress), new Offer(checkpoint, progress));
    }
    return offers;
  }

  /** What every seat offers, the last one offers too, so only its checkpoints are needed whole. */
  private void start(Map<String, Offer> lastOffers) {
    Optional<Offer> shared =
        lastOffers.entrySet().stream()
            .filter(offer -> seats.stream().allMatch(seat -> seat.offers.contains(offer.getKey())))
            .map(Map.Entry::getValue)
            .max(Comparator.comparingLong(offer -> offer.progress().steps()));
    if (shared.isPresent()) {
      Progress progress = shared.get().progress();
      schedule.restore(progress);
      earlierSeconds = progress.seconds();
      seats.forEach(seat -> seat.clipped = progress.clipped()[seat.number]);
      resumedFrom = shared.get().checkpoint();
      announcedStep = progress.steps();
      continuity = new Continuity(announcedStep, announcedStep, false);
    } else if (needsCheckpoint
        || !settings.earlierBudgets().isEmpty()
        || seats.stream().anyMatch(seat -> seat.offers.size() > 1)) {
      continuity = new Continuity(0, 0, true);
      abort(
          seats.stream()
              .map(seat -> "seat " + seat.number + " offers " + seat.offers.size())
              .collect(joining(", ", "the seats have no checkpoint in common (", ")")));
      return;
    }
    seats.forEach(seat -> seat.offers = Set.of());
    boolean canRestart =
        arena.canRestart() && seats.stream().allMatch(seat -> seat.acceptsRestarts);
    if (shared.isEmpty() && canRestart) {
      schedule.letLanesRestart();
    } else if (schedule.laneRestarts() && !canRestart) {
      abort("the match began with lanes that restart, which a seat or the host no longer accepts");
      return;
    }
    warnings.checkRounds(arena.usualLength(), schedule.laneRestarts());
    startedAt = nanoClock.getAsLong();
    state = State.RUNNING;
    nextRound();
  }

  // ---- Playing

  /** Takes a seat's answer, and with it the array. */
  public synchronized void answer(int seatNumber, Player player, long tick, float[] actions) {
    Seat seat = seats.get(seatNumber);
    if (!player.equals(seat.player)) {
      return;
    }
    if (tick == 0 || Long.compareUnsigned(tick, tickId) > 0) {
      String expected = tickId == 0 ? "no tick has been sent" : "the latest is tick " + tickId;
      String unsent = Long.toUnsignedString(tick);
      player.refused(tick, "seat " + seatNumber + " answered tick " + unsent + ", but " + expected);
      return;
    }
    if (tick < tickId || !seat.owesAnswer) {
      return;
    }
    String fault = seat.faultIn(actions, going);
    if (fault != null) {
      player.refused(tick, fault);
      return;
    }
    seat.clip(actions);
    answers[seatNumber] = actions;
    seat.owesAnswer = false;
    if (--answersOwed > 0) {
      return;
    }
    if (going.length == 0) {
      continuity = new Continuity(continuity.resumedAt(), announcedStep, false);
      nextRound();
    } else {
      OpenRound open = requireNonNull(round);
      float[][] played = seating.byMember(answers, going.length);
      move(open.nextOrder(played, going.length, schedule.mayRestart(open.round())));
    }
  }

  private void nextRound() {
    Round next = schedule.next();
    if (next == null) {
      end(State.FINISHED, "");
    } else {
      round = new OpenRound(next, settings.get(MatchSettings.SEED), layout);
      move(round.firstOrder());
    }
  }

  private void move(Order order) {
    moving = true;
    arena.move(order, moves);
  }

  private final class Moves implements Arena.Listener {
    @Override
    public void moved(View view) {
      afterMove(() -> publish(view));
    }

    @Override
    public void failed(String failure, @Nullable Throwable fault) {
      if (fault != null && !state.ended()) {
        faults.accept(failure, fault);
      }
      afterMove(() -> abort(failure));
    }
  }

  private synchronized void afterMove(Runnable next) {
    moving = false;
    if (state.ended()) {
      arena.close();
    } else {
      next.run();
    }
  }

  private void publish(View view) {
    OpenRound open = requireNonNull(round);
    Round played = open.round();
    int steps = open.take(view);
    if (played.training()) {
      schedule.countSteps(steps);
    }
    going = view.goingOn();
    Checkpoint checkpoint = going.length == 0 ? endRound(played, open.episodes()) : null;
    boolean[] restarted = view.restarted();
    tickId++;
    answersOwed = seats.size();
    for (Seat seat : seats) {
      Seating.Share share = seating.share(view, seat.number);
      seat.owesAnswer = true;
      seat.pending =
          new Tick(
              tickId,
              played.training(),
              played.number(),
              view.order.tick(),
              view.order.lanes(),
              share.observations(),
              share.rewards(),
              view.terminated,
              view.truncated,
              share.actionMask(),
              share.absent(),
              restarted,
              share.memberRewards(),
              share.memberAbsent(),
              schedule.steps(),
              checkpoint,
              resumedFrom);
      if (seat.player != null) {
        seat.player.tick(seat.pending);
      }
    }
    resumedFrom = null;
  }

  /** Returns the checkpoint to announce, if any. */
  private @Nullable Checkpoint endRound(Round played, List<Episode> episodes) {
    warnings.checkMetrics(episodes, arena::metricKeys);
    if (played.training()) {
      if (!schedule.endTrainingRound(episodes)) {
        return null;
      }
      announcedStep = schedule.steps();
      long[] clipped = seats.stream().mapToLong(seat -> seat.clipped).toArray();
      return codec.encode(schedule.save(seconds(), clipped));
    }
    Recording recording = played.recorded() > 0 ? arena.recording(played, schedule.steps()) : null;
    if (recording != null) {
      bulletin.hold(recording);
    }
    if (schedule.endEvaluationRound(played, episodes, seconds())) {
      bulletin.evaluated();
    }
    return null;
  }

  // ---- Ending

  /** Does nothing if the match has ended. */
  public synchronized void abort(String why) {
    if (!state.ended()) {
      end(State.ABORTED, Faults.shorten(why));
    }
  }

  private void end(State ending, String why) {
    earlierSeconds = seconds();
    reason = why;
    state = ending;
    MatchStatus status = status();
    for (Seat seat : seats) {
      if (seat.player != null) {
        seat.player.ended(status);
      }
      seat.player = null;
      seat.pending = null;
    }
    Arrays.fill(answers, null);
    round = null;
    arena.interrupt();
    if (!moving) {
      arena.close();
    }
    bulletin.changed();
  }

  /**
   * Lets time pass. A tick's wait is counted from the first call that sees it, so that ticks need
   * neither a timer nor the clock.
   *
   * @param patience how long the match may have no seat connected; null for ever
   */
  synchronized void sweep(Duration elapsed, @Nullable Duration patience) {
    if (moving && !state.ended()) {
      arena.sweep(elapsed);
    }
    if (state.ended()) {
      return;
    }
    if (tickLastSwept != tickId) {
      tickLastSwept = tickId;
      waited = Duration.ZERO;
      bulletin.changed();
    } else if (answersOwed > 0) {
      waited = waited.plus(elapsed);
    }
    int deadline = settings.get(MatchSettings.DEADLINE_SECONDS);
    if (answersOwed > 0 && waited.compareTo(Duration.ofSeconds(deadline)) > 0) {
      abort(
          String.format(
              Locale.ROOT,
              "%s missed the deadline of %d s on tick %d",
              seats.stream()
                  .filter(seat -> seat.owesAnswer)
                  .map(Match::name)
                  .collect(joining(", ")),
              deadline,
              tickId));
    } else if (patience != null && seats.stream().allMatch(seat -> seat.player == null)) {
      unattended = unattended.plus(elapsed);
      if (unattended.compareTo(patience) > 0) {
        abort("no seat was connected for " + patience.toSeconds() + " s");
      }
    }
  }

  private static String name(Seat seat) {
    return "seat " + seat.number + (seat.player == null ? " (disconnected)" : "");
  }

  // ---- Watching

  /** Lane 0 at the pending tick. Between ticks a worker has the world, and this is refused. */
  public synchronized Drawing draw() {
    if (state != State.RUNNING || moving) {
      throw new Refusal(Refusal.Kind.WRONG_STATE, "match " + id + " has no pending tick to draw");
    }
    return arena.draw();
  }

  /**
   * Adds a watcher, which must be removed with {@link #unwatch}.
   *
   * @param wake run when there is news, under the match's lock: it may only signal another thread
   */
  public synchronized Watcher watch(Runnable wake) {
    return bulletin.add(wake);
  }

  /** What the watcher should hear next, or null if it is up to date. */
  public synchronized @Nullable News next(Watcher watcher) {
    return bulletin.next(watcher, state.ended());
  }

  public synchronized void unwatch(Watcher watcher) {
    bulletin.remove(watcher);
  }
}
