package mmq.internal.lab.prey;

import com.google.common.primitives.Booleans;
import com.google.common.primitives.Doubles;
import com.google.common.primitives.Floats;
import com.google.common.primitives.Ints;
import io.grpc.CallOptions;
import io.grpc.StatusException;
import io.grpc.stub.BlockingClientCall;
import io.grpc.stub.ClientCalls;
import java.util.ArrayList;
import java.util.List;
import mmq.agent.Transitions;
import mmq.agent.Turn;
import mmq.internal.cli.Failure;
import mmq.internal.client.Connection;
import mmq.v1.Answer;
import mmq.v1.CreateMatchRequest;
import mmq.v1.EnvironmentGrpc;
import mmq.v1.Join;
import mmq.v1.Match;
import mmq.v1.MatchSpec;
import mmq.v1.Phase;
import mmq.v1.PlayRequest;
import mmq.v1.PlayResponse;
import mmq.v1.Tick;

/**
 * Holds every seat of a match on one thread, which is the only way to see what all of them see. It
 * is for tasks whose lanes all end together.
 */
final class AllSeats {
  private static final class Seat {
    final BlockingClientCall<PlayRequest, PlayResponse> stream;
    Tick tick = Tick.getDefaultInstance();
    float[] observations = {};
    float[] actions = {};

    Seat(Connection connection) {
      stream =
          ClientCalls.blockingBidiStreamingCall(
              connection.channel(), EnvironmentGrpc.getPlayMethod(), CallOptions.DEFAULT);
    }

    /** Waits for the next tick; false if the match has finished instead. */
    boolean receive() throws InterruptedException, StatusException {
      while (true) {
        PlayResponse response = stream.read();
        if (response == null) {
          throw new Failure("the server ended a stream before its match");
        }
        switch (response.getKindCase()) {
          case TICK -> {
            tick = response.getTick();
            return true;
          }
          case FINISHED -> {
            return false;
          }
          case REFUSED -> throw new Failure(response.getRefused().getReason());
          case ABORTED -> throw new Failure(response.getAborted().getReason());
          default -> {}
        }
      }
    }

    /** Moves on to the tick's observations, and gives the step that led to them. */
    Transitions advance() {
      float[] before = observations;
      observations = Floats.toArray(tick.getObservationsList());
      return new Transitions(
          Ints.toArray(tick.getLanesList()),
          before,
          actions,
          Doubles.toArray(tick.getRewardsList()),
          observations,
          Booleans.toArray(tick.getTerminatedList()),
          Booleans.toArray(tick.getTruncatedList()));
    }

    void answer(int number, Team team) throws InterruptedException, StatusException {
      Answer.Builder answer = Answer.newBuilder().setTick(tick.getId());
      if (!tick.getTerminated(0) && !tick.getTruncated(0)) {
        boolean training = tick.getPhase() == Phase.PHASE_TRAINING;
        int[] lanes = Ints.toArray(tick.getLanesList());
        actions = team.act(number, new Turn(training, tick.getEpisodeStep(), lanes, observations));
        answer.addAllActions(Floats.asList(actions));
      }
      stream.write(PlayRequest.newBuilder().setAnswer(answer).build());
    }
  }

  private AllSeats() {}

  /** Creates a match and plays it to its end. */
  static void play(Connection connection, MatchSpec spec, Team team) throws InterruptedException {
    CreateMatchRequest request = CreateMatchRequest.newBuilder().setSpec(spec).build();
    Match match = connection.call(server -> server.createMatch(request)).getMatch();
    List<Seat> seats = new ArrayList<>();
    try {
      for (int number = 0; number < match.getSeatsCount(); number++) {
        Join join = Join.newBuilder().setMatchId(match.getId()).setSeat(number).build();
        seats.add(new Seat(connection));
        seats.get(number).stream.write(PlayRequest.newBuilder().setJoin(join).build());
      }
      while (receive(seats)) {
        List<Transitions> step = seats.stream().map(Seat::advance).toList();
        if (seats.get(0).tick.getEpisodeStep() > 0) {
          team.observe(step);
        }
        for (int number = 0; number < seats.size(); number++) {
          seats.get(number).answer(number, team);
        }
      }
    } catch (StatusException e) {
      throw connection.explain(e.getStatus());
    } finally {
      seats.forEach(seat -> seat.stream.cancel("the team is leaving", null));
    }
  }

  private static boolean receive(List<Seat> seats) throws InterruptedException, StatusException {
    for (Seat seat : seats) {
      if (!seat.receive()) {
        return false;
      }
    }
    return true;
  }
}
