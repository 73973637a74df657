package mmq.internal.lab.train;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.File;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import mmq.internal.run.EvaluationRow;
import mmq.internal.run.RunFolder;
import mmq.internal.run.RunStatus;
import mmq.internal.seat.AgentMain;
import mmq.internal.serve.ServeCommand;
import mmq.internal.serve.ServerMain;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The server and the agents run by themselves. */
class HalvesTest {
  @TempDir Path scratch;

  private static List<String> java(Class<?> main, String without) {
    List<String> all = List.of(System.getProperty("java.class.path").split(File.pathSeparator, -1));
    List<String> kept =
        all.stream().filter(entry -> !entry.matches(".*/(lab/target|" + without + ")/.*")).toList();
    assertThat(all.size() - kept.size()).isGreaterThanOrEqualTo(3);
    return List.of(
        Path.of(System.getProperty("java.home"), "bin", "java").toString(),
        "-Dai.djl.offline=true",
        "--add-modules=jdk.incubator.vector",
        "-XX:TieredStopAtLevel=1",
        "-cp",
        String.join(File.pathSeparator, kept),
        main.getName());
  }

  private Background start(Object... words) throws IOException {
    return new Background(scratch, new ProcessBuilder(SmallRun.command(words)));
  }

  @Test
  void aMatchIsPlayedAndRecordedWithNeitherTheLabNorTheOtherHalf() throws Exception {
    RunFolder run = new RunFolder(scratch.resolve("run"));
    List<String> serve = java(ServerMain.class, "agent-client/target|networks/target|ai/djl");
    List<String> agent = java(AgentMain.class, "env-server/target|mujoco/target|org/bytedeco");
    List<String> match =
        SmallRun.words("--task dg-v1 --steps 100 --final-episodes 4 --exit-when-done");
    try (Background server = start(serve, match, "--port=0", "--out", run.path())) {
      List<String> seat =
          SmallRun.command(
              agent,
              "--backend=simd",
              "--learner-option=hidden=8",
              "--out",
              run.path(),
              "--server",
              server.awaitLine(ServeCommand.LISTENING));
      try (Background first = start(seat);
          Background second = start(seat)) {
        for (Background process : List.of(first, second, server)) {
          assertThat(process.exitCode()).as(process.output()).isZero();
        }
      }
    }
    assertThat(run.readRecord().status()).isEqualTo(RunStatus.FINISHED);
    assertThat(run.readEvaluations()).map(EvaluationRow::step).containsExactly(0L, 100L);
    assertThat(SmallRun.newestCheckpoint(run, 1)).isEqualTo(100);
  }
}
