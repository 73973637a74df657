package mmq.internal.lab.train;

import static mmq.internal.lab.train.SmallRun.LEARNER;
import static mmq.internal.lab.train.SmallRun.MATCH;
import static mmq.internal.lab.train.SmallRun.run;
import static mmq.internal.lab.train.SmallRun.words;
import static org.assertj.core.api.Assertions.assertThat;

import java.net.InetAddress;
import java.net.ServerSocket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import mmq.internal.client.Endpoint;
import mmq.internal.lab.Cli;
import mmq.internal.run.FolderLock;
import mmq.internal.run.RunFolder;
import mmq.internal.run.RunStatus;
import mmq.internal.server.EnvServer;
import mmq.internal.server.ServerSettings;
import mmq.internal.tasks.TaskCatalog;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Teams made of {@code serve}, {@code match} and {@code agent}. */
class ByHandTest {
  @TempDir Path scratch;

  private static CompletableFuture<Cli> agent(String address, Object... more) {
    return CompletableFuture.supplyAsync(
        () -> run("agent", "--server", address, SmallRun.command(more)),
        work -> new Thread(work).start());
  }

  @Test
  void cutConnectionsAndAStoppedServerChangeNoResult() throws Exception {
    RunFolder folder = new RunFolder(scratch.resolve("run"));
    List<String> out = List.of("--out", folder.path().toString());
    try (Background serve = new Background(scratch, words("serve --port 0"), MATCH, out)) {
      String address = serve.awaitLine("listening on ");
      try (CuttingProxy proxy = new CuttingProxy(Endpoint.parse(address).port(), 6)) {
        var direct = agent(address, LEARNER, out);
        var proxied = agent(proxy.address(), LEARNER, out);
        SmallRun.await("the cuts", () -> proxy.cuts.get() == 6 || proxied.isDone());
        long step = SmallRun.newestCheckpoint(folder, 0) + 2 * SmallRun.CHECKPOINT_EVERY;
        SmallRun.await(
            "more", () -> SmallRun.newestCheckpoint(folder, 0) >= step || proxied.isDone());
        serve.process.toHandle().destroy();

        assertThat(proxied.get().err()).contains("rejoined").contains("the match was aborted");
        assertThat(direct.get().code()).isEqualTo(1);
      }
      assertThat(serve.exitCode()).isZero();
    }
    assertThat(folder.readRecord().status()).isEqualTo(RunStatus.INTERRUPTED);

    try (Background serve =
        new Background(scratch, words("serve --port 0 --exit-when-done --resume"), folder.path())) {
      String address = serve.awaitLine("listening on ");
      assertThat(agent(address, LEARNER).get().err())
          .contains("give --out RUN_FOLDER and --seat N");
      assertThat(agent(address, out, words("--seat 0 --learner random")).get().err())
          .contains("were made with learner=mmq, not random");

      var second = agent(address, LEARNER, out, "--seat", 1);
      var first = agent(address, LEARNER, out, "--seat", 0);

      assertThat(first.get().code()).as(first.get().err()).isZero();
      assertThat(second.get().out()).isEqualTo(first.get().out());
      assertThat(serve.exitCode()).isZero();
    }
    SmallRun.assertEqualsUnbroken(folder);
  }

  @Test
  void agentsThatArriveBeforeTheServersMatchWaitForIt() throws Exception {
    Path folder = scratch.resolve("run");
    try (Background serve =
        new Background(scratch, words("serve --port 0 --task dg-v1 --steps 100 --out"), folder)) {
      serve.awaitLine("match ");
      serve.process.toHandle().destroy();
      assertThat(serve.exitCode()).isZero();
    }
    int port;
    try (ServerSocket free = new ServerSocket(0, 1, InetAddress.getLoopbackAddress())) {
      port = free.getLocalPort();
    }
    String address = "127.0.0.1:" + port;
    // A server binds its port, makes the first of these locks, waits for the second, then hosts.
    Path bound = folder.resolve(FolderLock.COMMAND);
    Files.delete(bound);
    try (FolderLock obstacle = FolderLock.acquire(folder, FolderLock.SERVER, Duration.ZERO);
        Background serve =
            new Background(
                scratch, words("serve --exit-when-done --port"), port, "--resume", folder)) {
      SmallRun.await("the port", () -> Files.exists(bound) || !serve.process.isAlive());
      assertThat(bound).as(serve.output()).exists();
      var first = agent(address, words("--learner random --seat 0 --out"), folder);
      var second = agent(address, words("--learner random --seat 1 --out"), folder);

      assertThat(agent(address, words("--learner random --wait 1")).get().err())
          .contains("still starting")
          .doesNotContain("TLS");
      assertThat(run("serve", "--probe", address).err()).contains("still starting");
      obstacle.close();

      assertThat(first.get().code()).as(first.get().err()).isZero();
      assertThat(second.get().code()).as(second.get().err()).isZero();
      assertThat(serve.exitCode()).isZero();
    }
  }

  @Test
  void aMatchIsCreatedListedAndClosedWithTheTokenAndItsKey() throws Exception {
    Path token = Files.writeString(scratch.resolve("token"), "\uFEFFsesame-sesame-sesame\r\n");
    Path key = scratch.resolve("key");
    ServerSettings locked =
        new ServerSettings("127.0.0.1", 0, "sesame-sesame-sesame", false, null, null);
    try (EnvServer server = EnvServer.start(locked, TaskCatalog.installed())) {
      List<String> access = SmallRun.command("--server", server.address(), "--token-file", token);
      assertThat(run("match", "list", "--server", server.address()).err()).contains("MMQ_TOKEN");
      assertThat(run("serve", "--probe", server.address()).code()).isZero();

      String id =
          run(words("match create --task cn-v1 --steps 5e3 --key-file"), key, access).out().strip();

      assertThat(PosixFilePermissions.toString(Files.getPosixFilePermissions(key)))
          .isEqualTo("rw-------");
      assertThat(run("match", "list", access).out())
          .containsPattern(id + " +cn-v1 +waiting +0/2 +0/5000");
      assertThat(run("match", "close", id, "--key-file", token, access).code()).isEqualTo(2);
      assertThat(run("match", "close", id, "--key-file", key, access).code()).isZero();
      assertThat(run("match", "list", access).out()).doesNotContain(id);
    }
  }
}
