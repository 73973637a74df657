package mmq.internal.server;

import com.google.protobuf.InvalidProtocolBufferException;
import java.util.Arrays;
import java.util.function.IntPredicate;
import mmq.core.Box;
import mmq.core.InputException;
import mmq.core.Spaces;
import mmq.internal.hosted.Host;
import mmq.internal.hosted.Offer;
import mmq.internal.hosted.Outcome;
import mmq.internal.hosted.TaskSeat;
import mmq.internal.match.Limits;
import mmq.v1.HostResponse;
import mmq.v1.Reset;
import mmq.v1.SeatSpaces;
import mmq.v1.Step;

/** The messages of Host, to and from plain Java. */
public final class HostMessages {
  private HostMessages() {}

  /** Reads an offer that a host has printed rather than sent. */
  public static Offer offer(byte[] message) {
    try {
      return offer(mmq.v1.Offer.parseFrom(message));
    } catch (InvalidProtocolBufferException e) {
      throw new InputException("the host's offer cannot be read: " + e.getMessage(), e);
    }
  }

  static Offer offer(mmq.v1.Offer message) {
    Offer offer =
        new Offer(
            message.getEnv(),
            message.getOptionsMap(),
            message.getTask(),
            message.getSeatsList().stream().map(HostMessages::seat).toList(),
            message.getEpisodeLength(),
            message.getUsualLength(),
            message.getVersionsMap(),
            message.getWarningsList(),
            message.getRestarts(),
            message.getStateSize(),
            message.getWaitsByGroup(),
            message.getCarriesOver());
    Limits.checkLabel("task", offer.task(), offer.options());
    return offer;
  }

  private static TaskSeat seat(SeatSpaces seat) {
    return new TaskSeat(
        new Spaces(box(seat.getObservation()), box(seat.getAction())),
        seat.getActionGroupsList(),
        seat.getAgent(),
        seat.getObservationSpace(),
        seat.getActionSpace());
  }

  private static Box box(mmq.v1.Box box) {
    float[] low = new float[box.getLowCount()];
    float[] high = new float[box.getHighCount()];
    for (int i = 0; i < low.length; i++) {
      low[i] = box.getLow(i);
    }
    for (int i = 0; i < high.length; i++) {
      high[i] = box.getHigh(i);
    }
    try {
      return Box.of(low, high);
    } catch (IllegalArgumentException e) {
      throw new InputException(String.valueOf(e.getMessage()), e);
    }
  }

  static HostResponse reset(long match, Host.Reset order) {
    Reset.Builder reset =
        Reset.newBuilder()
            .setMatch(match)
            .setDeadlineSeconds(order.deadlineSeconds())
            .addAllMetrics(order.metrics())
            .setWantsState(order.wantsState())
            .setPhase(PlayMessages.phase(order.training()));
    for (int i = 0; i < order.lanes().length; i++) {
      reset.addLanes(order.lanes()[i]).addSeeds(order.seeds()[i]);
    }
    return HostResponse.newBuilder().setReset(reset).build();
  }

  static HostResponse step(long match, Host.Step order) {
    Step.Builder step = Step.newBuilder().setMatch(match);
    for (int lane : order.lanes()) {
      step.addLanes(lane);
    }
    for (float action : order.actions()) {
      step.addActions(action);
    }
    for (boolean restarts : order.restarts()) {
      step.addRestarts(restarts);
    }
    for (int seed : order.seeds()) {
      step.addSeeds(seed);
    }
    return HostResponse.newBuilder().setStep(step).build();
  }

  static Outcome outcome(mmq.v1.Outcome message) {
    float[] observations = new float[message.getObservationsCount()];
    for (int i = 0; i < observations.length; i++) {
      observations[i] = message.getObservations(i);
    }
    double[] rewards = new double[message.getRewardsCount()];
    for (int i = 0; i < rewards.length; i++) {
      rewards[i] = message.getRewards(i);
    }
    double[] metrics = new double[message.getMetricsCount()];
    Arrays.setAll(metrics, message::getMetrics);
    float[] states = new float[message.getStatesCount()];
    for (int i = 0; i < states.length; i++) {
      states[i] = message.getStates(i);
    }
    return new Outcome(
        observations,
        rewards,
        flags(message.getTerminatedCount(), message::getTerminated),
        flags(message.getTruncatedCount(), message::getTruncated),
        flags(message.getActionMaskCount(), message::getActionMask),
        flags(message.getAbsentCount(), message::getAbsent),
        metrics,
        message.getInfoKeysList(),
        states);
  }

  private static boolean[] flags(int count, IntPredicate flag) {
    boolean[] flags = new boolean[count];
    for (int i = 0; i < count; i++) {
      flags[i] = flag.test(i);
    }
    return flags;
  }
}
