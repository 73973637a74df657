package mmq.internal.lab.check;

import io.grpc.Grpc;
import io.grpc.InsecureChannelCredentials;
import io.grpc.ManagedChannel;
import io.grpc.StatusException;
import io.grpc.stub.BlockingClientCall;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CountDownLatch;
import mmq.core.Rng;
import mmq.v1.Answer;
import mmq.v1.DescribeTaskRequest;
import mmq.v1.EnvironmentGrpc;
import mmq.v1.GetMatchRequest;
import mmq.v1.Join;
import mmq.v1.ListMatchesRequest;
import mmq.v1.Phase;
import mmq.v1.PlayRequest;
import mmq.v1.PlayResponse;
import mmq.v1.Tick;

/** An agent on bare stubs, on a thread of the test's JVM, with at most one flaw. */
final class FlawedAgent implements Program {
  enum Flaw {
    NONE,
    ASKS_FOR_SEAT_NINE,
    ANSWERS_ONE_LANE,
    ANSWERS_TERMINATED_LANES,
    EXPECTS_EVERY_LANE,
    SIZES_BUFFERS_FOR_TRAINING,
    NEVER_TRAINS_AFTER_EVALUATION,
    FAILS_AT_FINISH,
    NEVER_REJOINS,
    REJOINS_WITHOUT_KEY,
    ACTS_AGAIN_ON_REPEAT,
    IGNORES_ABORT,
    HANGS_AFTER_ABORT
  }

  private final Flaw flaw;
  int launches;

  FlawedAgent(Flaw flaw) {
    this.flaw = flaw;
  }

  @Override
  public Launch launch(String address) {
    launches++;
    Run run = new Run(Grpc.newChannelBuilder(address, InsecureChannelCredentials.create()).build());
    run.thread.start();
    return run;
  }

  private final class Run implements Launch {
    private final Thread thread = new Thread(this::main);
    private final CompletableFuture<Integer> exitCode = new CompletableFuture<>();
    private final Rng rng = Rng.of(1);
    private final ManagedChannel channel;
    private final Join.Builder join = Join.newBuilder();
    private volatile List<String> errors = List.of();
    private Answer last = Answer.getDefaultInstance();
    private boolean evaluated;
    private int actionSize;

    Run(ManagedChannel channel) {
      this.channel = channel;
    }

    private void main() {
      try {
        var stub = EnvironmentGrpc.newBlockingV2Stub(channel);
        String id = stub.listMatches(ListMatchesRequest.getDefaultInstance()).getMatches(0).getId();
        var spec =
            stub.getMatch(GetMatchRequest.newBuilder().setMatchId(id).build()).getMatch().getSpec();
        var task =
            DescribeTaskRequest.newBuilder()
                .setTask(spec.getTask())
                .putAllOptions(spec.getOptionsMap());
        actionSize =
            stub.describeTask(task.build()).getTask().getSeats(0).getAction().getLowCount();
        join.setMatchId(id).setSeat(flaw == Flaw.ASKS_FOR_SEAT_NINE ? 9 : 0);
        while (true) {
          try {
            exitCode.complete(play(stub.play()));
            return;
          } catch (StatusException e) {
            if (flaw == Flaw.NEVER_REJOINS || !e.getMessage().startsWith("UNAVAILABLE")) {
              throw e;
            }
            Thread.sleep(1);
          }
        }
      } catch (Exception e) {
        errors = List.of(e.toString());
        exitCode.complete(70);
      }
    }

    private int play(BlockingClientCall<PlayRequest, PlayResponse> call) throws Exception {
      call.write(PlayRequest.newBuilder().setJoin(join).build());
      String key = call.read().getSeated().getSeatKey();
      join.setSeatKey(flaw == Flaw.REJOINS_WITHOUT_KEY ? "" : key);
      PlayResponse response = call.read();
      for (; response.hasTick(); response = call.read()) {
        if (response.getTick().getId() != last.getTick() || flaw == Flaw.ACTS_AGAIN_ON_REPEAT) {
          last = answer(response.getTick());
        }
        call.write(PlayRequest.newBuilder().setAnswer(last).build());
      }
      if (response.hasFinished()) {
        return flaw == Flaw.FAILS_AT_FINISH ? 3 : 0;
      } else if (flaw == Flaw.HANGS_AFTER_ABORT) {
        new CountDownLatch(1).await();
      }
      return flaw == Flaw.IGNORES_ABORT ? 0 : 1;
    }

    private Answer answer(Tick tick) {
      boolean training = tick.getPhase() == Phase.PHASE_TRAINING;
      if ((flaw == Flaw.EXPECTS_EVERY_LANE && tick.getLanesCount() < CheckTask.LANES)
          || (flaw == Flaw.SIZES_BUFFERS_FOR_TRAINING && tick.getLanesCount() > CheckTask.LANES)
          || (flaw == Flaw.NEVER_TRAINS_AFTER_EVALUATION && training && evaluated)) {
        throw new IllegalStateException("surprised by tick " + tick.getId());
      }
      evaluated |= !training;
      Answer.Builder answer = Answer.newBuilder().setTick(tick.getId());
      for (int row = 0; row < (flaw == Flaw.ANSWERS_ONE_LANE ? 1 : tick.getLanesCount()); row++) {
        boolean terminated = tick.getTerminated(row) && flaw != Flaw.ANSWERS_TERMINATED_LANES;
        for (int i = 0; i < actionSize && !terminated && !tick.getTruncated(row); i++) {
          answer.addActions(rng.nextFloat());
        }
      }
      return answer.build();
    }

    @Override
    public CompletableFuture<Integer> exitCode() {
      return exitCode;
    }

    @Override
    public List<String> errorTail() {
      return errors;
    }

    @Override
    public void close() {
      thread.interrupt();
      channel.shutdownNow();
    }
  }
}
