package mmq.internal.server;

import com.google.protobuf.CodedOutputStream;
import io.grpc.Status;
import io.grpc.StatusRuntimeException;
import io.grpc.stub.ServerCallStreamObserver;
import io.grpc.stub.StreamObserver;
import java.util.concurrent.Executor;
import java.util.concurrent.RejectedExecutionException;
import java.util.function.Supplier;
import mmq.core.Options;
import mmq.internal.hosted.Hosts;
import mmq.internal.match.Faults;
import mmq.internal.match.Limits;
import mmq.internal.match.Match;
import mmq.internal.match.MatchSettings;
import mmq.internal.match.MatchStatus;
import mmq.internal.match.Matches;
import mmq.internal.match.Refusal;
import mmq.internal.tasks.TaskCatalog;
import mmq.task.Task;
import mmq.v1.CloseMatchRequest;
import mmq.v1.CloseMatchResponse;
import mmq.v1.CreateMatchRequest;
import mmq.v1.CreateMatchResponse;
import mmq.v1.DescribeTaskRequest;
import mmq.v1.DescribeTaskResponse;
import mmq.v1.DrawRequest;
import mmq.v1.DrawResponse;
import mmq.v1.EnvironmentGrpc;
import mmq.v1.GetMatchRequest;
import mmq.v1.GetMatchResponse;
import mmq.v1.HostRequest;
import mmq.v1.HostResponse;
import mmq.v1.ListMatchesRequest;
import mmq.v1.ListMatchesResponse;
import mmq.v1.ListTasksRequest;
import mmq.v1.ListTasksResponse;
import mmq.v1.PlayRequest;
import mmq.v1.PlayResponse;
import mmq.v1.WatchRequest;
import mmq.v1.WatchResponse;

/**
 * The calls of the proto. Each starts on an event loop that other matches share, so it checks its
 * request there and leaves anything slow to another thread.
 */
final class EnvironmentService extends EnvironmentGrpc.EnvironmentImplBase {
  private final TaskCatalog installed;
  private final Hosts hosts;
  private final Matches matches;
  private final Threads threads;

  EnvironmentService(TaskCatalog installed, Hosts hosts, Matches matches, Threads threads) {
    this.installed = installed;
    this.hosts = hosts;
    this.matches = matches;
    this.threads = threads;
  }

  /** Those that are installed, and those that hosts offer now. */
  TaskCatalog tasks() {
    return installed.with(hosts.tasks());
  }

  @Override
  public void listTasks(ListTasksRequest request, StreamObserver<ListTasksResponse> out) {
    later(
        out,
        () ->
            ListTasksResponse.newBuilder()
                .addAllTasks(tasks().all().stream().map(TaskInfos::listing).toList())
                .build());
  }

  @Override
  public void describeTask(DescribeTaskRequest request, StreamObserver<DescribeTaskResponse> out) {
    guarded(
        out,
        () -> {
          Limits.checkLabel("task", request.getTask(), request.getOptionsMap());
          Task task = tasks().find(request.getTask());
          Options options = TaskCatalog.options(task, request.getOptionsMap());
          later(
              out,
              () ->
                  DescribeTaskResponse.newBuilder()
                      .setTask(TaskInfos.describe(task, options))
                      .build());
        });
  }

  @Override
  public void createMatch(CreateMatchRequest request, StreamObserver<CreateMatchResponse> out) {
    guarded(
        out,
        () -> {
          MatchSettings settings = Specs.fromProto(request.getSpec(), tasks());
          boolean resume = request.getSpec().getResume();
          later(out, () -> created(matches.create(settings, resume, false)));
        });
  }

  static CreateMatchResponse created(Match match) {
    return CreateMatchResponse.newBuilder()
        .setMatch(NewsMessages.status(match.status(), true))
        .setMatchKey(match.key().reveal())
        .build();
  }

  @Override
  public void getMatch(GetMatchRequest request, StreamObserver<GetMatchResponse> out) {
    reply(
        out,
        () -> {
          MatchStatus status = matches.find(request.getMatchId()).status();
          return GetMatchResponse.newBuilder().setMatch(NewsMessages.status(status, true)).build();
        });
  }

  @Override
  public void listMatches(ListMatchesRequest request, StreamObserver<ListMatchesResponse> out) {
    later(out, this::listing);
  }

  private ListMatchesResponse listing() {
    ListMatchesResponse.Builder listing = ListMatchesResponse.newBuilder();
    long bytes = 0;
    for (Match match : matches.all()) {
      mmq.v1.Match status = NewsMessages.status(match.status(), false);
      bytes +=
          CodedOutputStream.computeMessageSize(ListMatchesResponse.MATCHES_FIELD_NUMBER, status);
      if (bytes > Limits.MESSAGE_BYTES) {
        break;
      }
      listing.addMatches(status);
    }
    return listing.build();
  }

  @Override
  public void closeMatch(CloseMatchRequest request, StreamObserver<CloseMatchResponse> out) {
    reply(
        out,
        () -> {
          MatchStatus status = matches.close(request.getMatchId(), request.getMatchKey());
          return CloseMatchResponse.newBuilder()
              .setMatch(NewsMessages.status(status, true))
              .build();
        });
  }

  @Override
  public StreamObserver<PlayRequest> play(StreamObserver<PlayResponse> out) {
    return new PlayStream(matches, (ServerCallStreamObserver<PlayResponse>) out);
  }

  @Override
  public StreamObserver<HostRequest> host(StreamObserver<HostResponse> out) {
    return new HostStream(installed, hosts, (ServerCallStreamObserver<HostResponse>) out);
  }

  @Override
  public void watch(WatchRequest request, StreamObserver<WatchResponse> out) {
    Executor writer = threads.news();
    guarded(
        out,
        () ->
            WatchStream.start(
                matches.unlock(request.getMatchId(), request.getMatchKey()),
                (ServerCallStreamObserver<WatchResponse>) out,
                writer));
  }

  @Override
  public void draw(DrawRequest request, StreamObserver<DrawResponse> out) {
    later(
        out,
        () ->
            NewsMessages.drawing(
                matches.unlock(request.getMatchId(), request.getMatchKey()).draw()));
  }

  /** Replies from another thread, unless the client has given up by then. */
  private <T> void later(StreamObserver<T> out, Supplier<T> response) {
    try {
      threads
          .requests()
          .execute(
              () -> {
                if (!((ServerCallStreamObserver<T>) out).isCancelled()) {
                  reply(out, response);
                }
              });
    } catch (RejectedExecutionException e) {
      String reason = "the server already has " + Threads.QUEUED_REQUESTS + " requests queued";
      out.onError(Statuses.of(new Refusal(Refusal.Kind.LIMIT, reason)));
    }
  }

  private <T> void reply(StreamObserver<T> out, Supplier<T> response) {
    guarded(
        out,
        () -> {
          out.onNext(response.get());
          out.onCompleted();
        });
  }

  /** Errors too: a user's task may lack a class, and its caller should hear which. */
  private void guarded(StreamObserver<?> out, Runnable work) {
    try {
      work.run();
    } catch (Throwable e) {
      StatusRuntimeException failure = Statuses.of(e);
      if (failure.getStatus().getCode() == Status.Code.INTERNAL) {
        matches.fault("a request failed: " + Faults.describe(e), e);
      }
      out.onError(failure);
    }
  }
}
