package mmq.internal.lab.tensorboard;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import com.google.protobuf.UnknownFieldSet;
import java.io.File;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.Map;
import mmq.internal.run.EventLog;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class EventLogTest {
  @TempDir Path temp;

  @Test
  void tensorBoardReadsTheScalarsAndFollowsAResume() throws Exception {
    Path folder = temp.resolve("tensor board");
    Process running = tensorBoard(folder);
    Process late = tensorBoard(folder);
    try {
      try (EventLog log = EventLog.create(folder)) {
        log.scalars(0, Map.of("return", -60.25, "loss", Double.NaN));
        log.scalars(5_000_000_000L, Map.of("return", 19.5, "loss", 0.125));
        assertThat(reload(running))
            .isEqualTo("loss@5000000000=0.125 return@0=-60.25 return@5000000000=19.5");
      }
      try (EventLog log = EventLog.create(folder)) {
        log.scalars(0, Map.of("return", -60.25));
        log.scalars(100, Map.of("return", 1.5));
      }
      assertThat(reload(running)).isEqualTo("return@0=-60.25 return@100=1.5");
      assertThat(reload(late)).isEqualTo("return@0=-60.25 return@100=1.5");
    } finally {
      running.destroyForcibly();
      late.destroyForcibly();
    }
  }

  @Test
  void leavesOtherProgramsEventsAlone() throws IOException {
    Path foreign = Files.writeString(temp.resolve("events.out.tfevents.1700000000.host"), "theirs");
    EventLog.create(temp).close();
    assertThat(foreign).hasContent("theirs");
  }

  @Test
  void namesAFolderThatCannotBeMade() throws IOException {
    Path file = Files.createFile(temp.resolve("file"));
    assertThatThrownBy(() -> EventLog.create(file))
        .isInstanceOf(UncheckedIOException.class)
        .hasMessage("cannot write " + file + ": a file is in the way");
  }

  private Process tensorBoard(Path folder) throws Exception {
    String python = System.getenv("MMQ_TEST_PYTHON");
    String why = "set MMQ_TEST_PYTHON to a Python that has lab/src/test/requirements.txt";
    assumeTrue(python != null || "true".equals(System.getenv("CI")), why);
    assertThat(python).as(why).isNotNull();
    Path script = Path.of(getClass().getResource("watch.py").toURI());
    return new ProcessBuilder(python, script.toString(), folder.toString())
        .redirectError(ProcessBuilder.Redirect.appendTo(temp.resolve("errors").toFile()))
        .start();
  }

  private String reload(Process tensorBoard) throws IOException {
    tensorBoard.getOutputStream().write('\n');
    tensorBoard.getOutputStream().flush();
    String line = tensorBoard.inputReader(UTF_8).readLine();
    assertThat(line).as(Files.readString(temp.resolve("errors"))).isNotNull();
    return line;
  }

  @Test
  void historyThatIsWrittenAgainKeepsItsTimes() throws Exception {
    try (EventLog log = EventLog.create(temp)) {
      log.scalars(1, Map.of("return", 1.0));
      log.scalars(2, Map.of("return", 2.0));
    }
    Map<Long, Double> first = times();
    Thread.sleep(5); // Times are in milliseconds.
    try (EventLog log =
        EventLog.create(temp, history -> history.scalars(1, Map.of("return", 1.0)))) {
      log.scalars(2, Map.of("return", 2.0));
    }
    assertThat(times().get(1L)).isEqualTo(first.get(1L));
    assertThat(times().get(2L)).isGreaterThan(first.get(2L));
  }

  /** By step, from the fields' numbers in TensorFlow's event.proto. */
  private Map<Long, Double> times() throws IOException {
    Map<Long, Double> times = new HashMap<>();
    for (File file : temp.toFile().listFiles()) {
      ByteBuffer in =
          ByteBuffer.wrap(Files.readAllBytes(file.toPath())).order(ByteOrder.LITTLE_ENDIAN);
      while (in.hasRemaining()) {
        byte[] event = new byte[(int) in.getLong()];
        in.position(in.position() + 4).get(event).getInt();
        UnknownFieldSet fields = UnknownFieldSet.parseFrom(event);
        times.put(
            fields.getField(2).getVarintList().get(0),
            Double.longBitsToDouble(fields.getField(1).getFixed64List().get(0)));
      }
    }
    return times;
  }
}
