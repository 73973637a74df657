package mmq.internal.server;

import io.grpc.Status;
import io.grpc.StatusRuntimeException;
import io.grpc.stub.ServerCallStreamObserver;
import io.grpc.stub.StreamObserver;
import mmq.core.InputException;
import mmq.internal.match.Match;
import mmq.internal.match.MatchStatus;
import mmq.internal.match.Matches;
import mmq.internal.match.Player;
import mmq.internal.match.Tick;
import mmq.v1.Answer;
import mmq.v1.PlayRequest;
import mmq.v1.PlayResponse;
import org.jspecify.annotations.Nullable;

/**
 * One Play call. Requests arrive on the connection's event loop; responses come from whichever
 * thread holds the match, and pass through this object's lock, under which the match is never
 * called.
 *
 * <p>The next request is read only while the client keeps up with the responses. Every response but
 * the last needs a request first, so a client that never reads stalls itself and fills no buffer.
 */
final class PlayStream implements StreamObserver<PlayRequest>, Player {
  private final Matches matches;
  private final ServerCallStreamObserver<PlayResponse> out;
  private final Connections.Call call = Connections.starting();
  private volatile boolean closed;

  // Used on the event loop alone.
  private Matches.@Nullable Place place;
  private boolean stalled;

  PlayStream(Matches matches, ServerCallStreamObserver<PlayResponse> out) {
    this.matches = matches;
    this.out = out;
    out.disableAutoRequest();
    out.setOnCancelHandler(this::broken);
    // gRPC itself closes a call whose bytes it cannot parse, and that is no cancellation.
    out.setOnCloseHandler(this::broken);
    out.setOnReadyHandler(
        () -> {
          if (stalled) {
            readOn();
          }
        });
    out.request(1);
  }

  @Override
  public void onNext(PlayRequest request) {
    if (closed) {
      return;
    }
    try {
      handle(request);
      readOn();
    } catch (RuntimeException e) {
      fail(Statuses.of(e));
    }
  }

  private void handle(PlayRequest request) {
    if (place == null) {
      if (!request.hasJoin()) {
        throw new InputException("the first message of Play must be a Join");
      }
      String matchId = request.getJoin().getMatchId();
      place = matches.join(matchId, PlayMessages.join(request.getJoin()), this);
      Match match = place.match();
      call.blocksOthersWhile(() -> match.status().state() == MatchStatus.State.WAITING);
    } else if (request.hasAnswer()) {
      Answer answer = request.getAnswer();
      place.match().answer(place.seat(), this, answer.getTick(), PlayMessages.actions(answer));
    } else {
      throw new InputException("after its Join, a stream may send nothing but Answers");
    }
  }

  private void readOn() {
    stalled = !out.isReady();
    if (!stalled) {
      out.request(1);
    }
  }

  @Override
  public void onError(Throwable cause) {
    broken();
  }

  @Override
  public void onCompleted() {
    fail(
        Status.CANCELLED
            .withDescription("the client closed its side of the stream before the match ended")
            .asRuntimeException());
  }

  /** Leaves first, so that the seat is free by the time the client hears. */
  private void fail(StatusRuntimeException status) {
    leave();
    close(status);
  }

  private void broken() {
    closed = true;
    leave();
  }

  private void leave() {
    if (place != null) {
      place.match().leave(place.seat(), this);
    }
  }

  @Override
  public void seated(Match match, int seat, String key) {
    send(PlayMessages.seated(match, seat, key));
  }

  @Override
  public void tick(Tick tick) {
    send(PlayMessages.tick(tick));
  }

  @Override
  public void refused(long tick, String reason) {
    send(PlayMessages.refused(tick, reason));
  }

  @Override
  public void ended(MatchStatus status) {
    send(PlayMessages.ending(status));
    close(null);
  }

  @Override
  public void displaced() {
    close(
        Status.ABORTED
            .withDescription("the seat was rejoined from elsewhere with its key")
            .asRuntimeException());
  }

  private synchronized void send(PlayResponse response) {
    if (!closed) {
      out.onNext(response);
    }
  }

  private synchronized void close(@Nullable StatusRuntimeException status) {
    if (closed) {
      return;
    }
    closed = true;
    if (status == null) {
      out.onCompleted();
    } else {
      out.onError(status);
    }
  }
}
