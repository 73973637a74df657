package mmq.internal.server;

import static io.grpc.Status.Code.FAILED_PRECONDITION;
import static io.grpc.Status.Code.INVALID_ARGUMENT;
import static io.grpc.Status.Code.NOT_FOUND;
import static io.grpc.Status.Code.PERMISSION_DENIED;
import static io.grpc.Status.Code.RESOURCE_EXHAUSTED;
import static mmq.internal.server.Rig.assertFails;
import static mmq.internal.server.Rig.await;
import static mmq.internal.server.Rig.spec;
import static mmq.internal.server.Rig.to;
import static mmq.internal.server.Rig.watching;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.google.protobuf.DescriptorProtos.FileDescriptorProto;
import io.grpc.Context;
import io.grpc.StatusRuntimeException;
import io.grpc.reflection.v1.ServerReflectionGrpc;
import io.grpc.reflection.v1.ServerReflectionRequest;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import mmq.core.InputException;
import mmq.core.Option;
import mmq.core.Options;
import mmq.core.UnavailableException;
import mmq.internal.match.Lifetimes;
import mmq.internal.match.Limits;
import mmq.internal.match.MatchSettings;
import mmq.task.Scenario;
import mmq.task.Task;
import mmq.v1.CloseMatchRequest;
import mmq.v1.CreateMatchResponse;
import mmq.v1.DescribeTaskRequest;
import mmq.v1.ListMatchesRequest;
import mmq.v1.ListTasksRequest;
import mmq.v1.Match;
import mmq.v1.MatchSpec;
import mmq.v1.MatchState;
import mmq.v1.Recording;
import mmq.v1.TaskInfo;
import mmq.v1.WatchResponse;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;

class CallsTest {
  @AutoClose private final Rig rig = new Rig();

  private TaskInfo describe(String task, Map<String, String> options) {
    return rig.stub
        .describeTask(DescribeTaskRequest.newBuilder().setTask(task).putAllOptions(options).build())
        .getTask();
  }

  private static List<Match> list(Rig rig) {
    return rig.stub.listMatches(ListMatchesRequest.getDefaultInstance()).getMatchesList();
  }

  private Match close(String id, String key) {
    return rig.stub
        .closeMatch(CloseMatchRequest.newBuilder().setMatchId(id).setMatchKey(key).build())
        .getMatch();
  }

  @Test
  void tasksAreDescribedUnderTheirOptions() {
    TaskInfo listed = rig.stub.listTasks(ListTasksRequest.getDefaultInstance()).getTasks(0);
    assertThat(listed).isEqualTo(describe("drift-v1", Map.of()));
    assertThat(listed.getOptions(0).getDefaultValue()).isEqualTo("2");
    assertThat(listed.getVersionsMap()).containsEntry("drift", "1.0");
    TaskInfo changed = describe("drift-v1", Map.of("Episode_Length", "9", "seats", "4"));
    assertThat(List.of(changed.getEpisodeLength(), changed.getSeatsCount())).containsExactly(9, 4);
    assertThat(rig.task.open).hasValue(0);
  }

  @Test
  void aTaskThatLacksALibraryIsListedWithWhatToInstall() {
    Task lacking =
        new Task() {
          @Override
          public String name() {
            return "lacking-v1";
          }

          @Override
          public String summary() {
            return "";
          }

          @Override
          public List<Option<?>> options() {
            return List.of();
          }

          @Override
          public Scenario configure(Options options) {
            throw new UnavailableException("install it");
          }
        };
    assertThat(TaskInfos.listing(lacking))
        .isEqualTo(
            TaskInfo.newBuilder().setName("lacking-v1").setUnavailable("install it").build());
    assertFails(() -> describe("drift-v1", Map.of("fault", "missing")), FAILED_PRECONDITION);
    assertFails(
        () -> rig.create(spec().putOptions("fault", "missing")), FAILED_PRECONDITION, "install");
  }

  @Test
  void aBadRequestNamesItsCause() {
    assertFails(() -> describe("drift", Map.of()), INVALID_ARGUMENT, "did you mean 'drift-v1'");
    assertFails(() -> rig.create(MatchSpec.newBuilder()), INVALID_ARGUMENT, "unknown task");
    assertFails(() -> rig.create(spec().putOptions("sets", "2")), INVALID_ARGUMENT, "'seats'");
    assertFails(() -> rig.create(spec().setLanes(0)), INVALID_ARGUMENT, "lanes");
    assertFails(() -> rig.create(spec().setLanes(-1)), INVALID_ARGUMENT, "4294967295");
    assertFails(() -> rig.create(spec().setSeed(-1)), INVALID_ARGUMENT, "18446744073709551615");
    assertFails(() -> rig.create(spec().putOptions("seats", "129")), RESOURCE_EXHAUSTED, "128");
    assertFails(() -> rig.create(spec().setTask("t".repeat(1 << 20))), RESOURCE_EXHAUSTED, "name");
    assertFails(() -> rig.status("界".repeat(100_000)), NOT_FOUND, "界");
    assertThat(list(rig)).isEmpty();
  }

  @Test
  void defaultsAreThoseThatTheProtoStates() {
    MatchSpec filled = rig.create(MatchSpec.newBuilder().setTask("DRIFT_V1")).getMatch().getSpec();
    assertThat(filled.getOptionsMap()).containsEntry("episode-length", "3");
    assertThat(filled.toBuilder().clearOptions().build())
        .isEqualTo(
            MatchSpec.newBuilder()
                .setTask("drift-v1")
                .setSteps(500_000)
                .setLanes(2)
                .setEvaluateEvery(10_000)
                .setEvaluationLanes(100)
                .setFinalEpisodes(1000)
                .setCheckpointEvery(20_000)
                .setDeadlineSeconds(600)
                .setRecordedEpisodes(3)
                .build());
  }

  @Test
  void matchesAreListedOldestFirstWithoutSecretsOrLearnerOptions() {
    CreateMatchResponse first = rig.create(spec());
    String id = first.getMatch().getId();
    String second = rig.open(spec());
    Line line = rig.join(to(id).setLearner("mine").putLearnerOptions("rate", "1")).seated();
    assertThat(list(rig)).extracting(Match::getId).containsExactly(id, second);
    assertThat(list(rig).toString()).contains("mine").doesNotContain("rate");
    assertThat(list(rig) + " " + rig.status(id))
        .doesNotContain(first.getMatchKey(), line.seated.getSeatKey());
  }

  @Test
  void onlyItsKeyWatchesOrClosesAMatch() {
    CreateMatchResponse created = rig.create(spec());
    String id = created.getMatch().getId();
    Line line = rig.join(to(id)).seated();
    for (String key : List.of("", line.seated.getSeatKey(), rig.create(spec()).getMatchKey())) {
      assertFails(() -> close(id, key), PERMISSION_DENIED, id);
      assertFails(
          () -> rig.stub.watch(watching(created).toBuilder().setMatchKey(key).build()).next(),
          PERMISSION_DENIED);
    }
    assertThat(close(id, created.getMatchKey()).getState())
        .isEqualTo(MatchState.MATCH_STATE_ABORTED);
    assertThat(line.next().getAborted().getReason()).isEqualTo("the match was closed");
    assertFails(() -> rig.status(id), NOT_FOUND);
    assertFails(() -> close(id, created.getMatchKey()), NOT_FOUND);
    assertFails(() -> rig.stub.watch(watching(created)).next(), NOT_FOUND);
  }

  @Test
  void aWatcherHearsOfSeatsProgressEveryEvaluationAndTheEnd() {
    CreateMatchResponse created = rig.create(spec());
    Iterator<WatchResponse> watch = rig.stub.watch(watching(created));
    assertThat(watch.next().getStatus()).isEqualTo(created.getMatch());
    Line first = rig.join(to(created.getMatch().getId())).seated();
    assertThat(watch.next().getStatus().getSeats(0).getTaken()).isTrue();
    List<Line> team = List.of(first, rig.join(to(created.getMatch().getId())).seated());
    team.forEach(Line::next);
    while (first.tick.getSteps() < 2) {
      Line.step(team);
    }
    List<WatchResponse> news = new ArrayList<>();
    do {
      news.add(watch.next());
    } while (news.get(news.size() - 1).getStatus().getSteps() < 2);
    Line.playOut(team);
    watch.forEachRemaining(news::add);

    assertThat(news)
        .filteredOn(WatchResponse::hasEvaluation)
        .extracting(each -> each.getEvaluation().getStep())
        .containsExactly(0L, 12L, 24L, 30L);
    Recording recording =
        news.stream().filter(WatchResponse::hasRecording).toList().get(0).getRecording();
    assertThat(recording.getEpisodes(2).getFrames(3).getShapes(0).getRole()).isEqualTo("obstacle");
    assertThat(news.get(news.size() - 1).getStatus().getState())
        .isEqualTo(MatchState.MATCH_STATE_FINISHED);
  }

  @Test
  void aRecordingLosesItsLastFramesRatherThanPassTheMessageLimit() {
    CreateMatchResponse created = rig.create(spec().setSteps(0).putOptions("shapes", "9999"));
    Line.playOut(rig.fill(to(created.getMatch().getId())));
    List<WatchResponse> news = new ArrayList<>();
    rig.stub.watch(watching(created)).forEachRemaining(news::add);
    assertThat(news.get(2).getRecording().getEpisodesList())
        .extracting(episode -> episode.getFramesCount())
        .containsExactly(2, 2, 2);
  }

  @Test
  void watchersAreLimitedAndThoseWhoLeaveMakeRoom() {
    CreateMatchResponse created = rig.create(spec());
    try (Context.CancellableContext crowd = Context.current().withCancellation()) {
      for (int i = 0; i < Limits.WATCHERS; i++) {
        crowd.run(() -> rig.stub.watch(watching(created)).next());
      }
      assertFails(() -> rig.stub.watch(watching(created)).next(), RESOURCE_EXHAUSTED, "watchers");
    }
    await(
        () -> {
          try {
            return rig.stub.watch(watching(created)).next().hasStatus();
          } catch (StatusRuntimeException e) {
            return false;
          }
        });
  }

  @Test
  void theOwnerWatchesItsOwnMatchInProcess() throws Exception {
    CreateMatchResponse hosted = rig.server.host(Specs.fromProto(spec().build(), rig.tasks), false);
    String id = hosted.getMatch().getId();
    assertThatThrownBy(
            () ->
                rig.server.watch(
                    id,
                    hosted.getMatchKey(),
                    news -> {
                      throw new IllegalStateException("the disk is full");
                    }))
        .hasMessage("the disk is full");

    new Thread(() -> Line.playOut(rig.fill(to(id)))).start();
    List<WatchResponse> local = new ArrayList<>();
    rig.server.watch(id, hosted.getMatchKey(), local::add);
    List<WatchResponse> remote = new ArrayList<>();
    rig.stub.watch(watching(hosted)).forEachRemaining(remote::add);
    assertThat(local).containsSubsequence(remote.subList(1, remote.size())).endsWith(remote.get(0));

    MatchSettings tooLong = Specs.fromProto(spec().setSteps(1 << 30).build(), rig.tasks);
    assertThatThrownBy(() -> rig.server.host(tooLong, false)).isInstanceOf(InputException.class);
  }

  @Test
  void theServersClockFreesAMatchThatNobodyJoins() {
    Duration brief = Duration.ofMillis(1);
    Timing timing =
        new Timing(Duration.ofHours(1), Duration.ofHours(1), new Lifetimes(brief, brief));
    try (Rig hasty = new Rig(ServerSettings.loopback(), timing)) {
      Match hosted =
          hasty.server.host(Specs.fromProto(spec().build(), rig.tasks), false).getMatch();
      hasty.open(spec());
      await(() -> list(hasty).equals(List.of(hosted)));
    }
  }

  @Test
  void reflectionGivesTheContract() throws Exception {
    var call = ServerReflectionGrpc.newBlockingV2Stub(rig.channel).serverReflectionInfo();
    call.write(ServerReflectionRequest.newBuilder().setListServices("").build());
    assertThat(call.read().getListServicesResponse().getServiceList())
        .extracting(service -> service.getName())
        .containsExactlyInAnyOrder(
            "mmq.v1.Environment",
            "grpc.health.v1.Health",
            "grpc.reflection.v1.ServerReflection",
            "grpc.reflection.v1alpha.ServerReflection");
    call.write(ServerReflectionRequest.newBuilder().setFileContainingSymbol("mmq.v1.Tick").build());
    FileDescriptorProto file =
        FileDescriptorProto.parseFrom(
            call.read().getFileDescriptorResponse().getFileDescriptorProto(0));
    assertThat(file.getService(0).getMethodList()).anyMatch(rpc -> rpc.getName().equals("Play"));
  }
}
