package mmq.internal.checkpoint;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.stream.LongStream;
import mmq.agent.Agent;
import mmq.agent.RowLog;
import mmq.agent.Snapshot;
import mmq.agent.Turn;
import mmq.core.InputException;
import mmq.internal.io.AtomicFiles;
import mmq.internal.io.Safetensors;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class CheckpointStoreTest {
  private static final int CAPACITY = 25;

  private Path folder;
  private final List<String> warnings = new ArrayList<>();

  @BeforeEach
  void nameTheFolder(@TempDir Path seat) {
    folder = seat.resolve("checkpoints");
  }

  /** Its log's rows are their own indices. */
  private static final class Counter implements Agent {
    final RowLog log = new RowLog(2, CAPACITY);
    float[] weights = {0};

    void advanceTo(long step) {
      while (log.end() < step) {
        log.append(new float[] {(float) log.end(), -1}, 0);
      }
      weights = new float[] {(float) step};
    }

    List<Long> rows() {
      float[] row = new float[2];
      return LongStream.range(log.start(), log.end())
          .mapToObj(
              index -> {
                log.read(index, row, 0);
                return (long) row[0];
              })
          .toList();
    }

    @Override
    public float[] act(Turn turn) {
      throw new UnsupportedOperationException();
    }

    @Override
    public void save(Snapshot snapshot) {
      snapshot.putFloats("weights", weights);
      snapshot.putLog("replay", log);
    }

    @Override
    public void restore(Snapshot snapshot) {
      weights = snapshot.getFloats("weights");
      snapshot.loadLog("replay", log);
    }
  }

  private static void save(CheckpointStore store, Counter agent, long step) {
    agent.advanceTo(step);
    store.save(agent, new Checkpoint(step, new byte[] {1, 2}, "counter", Map.of("a", "b"), 3, 4));
  }

  private void saveAndPrune(long... steps) {
    CheckpointStore store = new CheckpointStore(folder);
    Counter agent = new Counter();
    for (long step : steps) {
      save(store, agent, step);
      store.prune();
    }
  }

  private List<Long> sound() {
    return new CheckpointStore(folder)
        .sound(true, warnings::add).stream().map(Checkpoint::step).toList();
  }

  @Test
  void eachRowIsWrittenOnceAndKeptOnlyWhileACheckpointNeedsIt() {
    saveAndPrune(10, 20, 30, 40, 50);
    assertThat(folder.toFile().list())
        .containsExactlyInAnyOrder(
            "step-40.safetensors",
            "step-50.safetensors",
            "replay.rows-10-20.safetensors",
            "replay.rows-20-30.safetensors",
            "replay.rows-30-40.safetensors",
            "replay.rows-40-50.safetensors");
  }

  @Test
  void nothingIsDeletedUntilTheTeamHasANewerOne() {
    CheckpointStore store = new CheckpointStore(folder);
    Counter agent = new Counter();
    LongStream.of(10, 20, 30).forEach(step -> save(store, agent, step));
    assertThat(sound()).containsExactly(10L, 20L, 30L);
  }

  @Test
  void rewindingRestoresAWrappedLogAndClearsAwayWhatCameLater() throws IOException {
    saveAndPrune(10, 20, 60, 70);
    Files.createFile(folder.resolve("step-80.safetensors" + AtomicFiles.PARTIAL));
    Counter restored = new Counter();

    CheckpointStore store = new CheckpointStore(folder);
    store.rewind(restored, 60);

    assertThat(restored.weights).containsExactly(60);
    assertThat(restored.rows()).isEqualTo(LongStream.range(60 - CAPACITY, 60).boxed().toList());
    assertThat(folder.toFile().list())
        .containsExactlyInAnyOrder("step-60.safetensors", "replay.rows-35-60.safetensors");
    save(store, restored, 65);
    assertThat(sound()).containsExactly(60L, 65L);
  }

  @Test
  void everyFlippedBitAndEveryTruncationIsNamedOrHarmless() throws IOException {
    saveAndPrune(10, 20);
    for (String name : List.of("step-20.safetensors", "replay.rows-10-20.safetensors")) {
      Path file = folder.resolve(name);
      byte[] whole = Files.readAllBytes(file);
      for (int i = 0; i < whole.length; i++) {
        byte[] flipped = whole.clone();
        flipped[i] = (byte) (flipped[i] ^ (1 << (i % 8)));
        for (byte[] damaged : List.of(flipped, Arrays.copyOf(whole, i))) {
          Files.write(file, damaged);
          warnings.clear();
          if (sound().contains(20L)) { // The header's JSON can be spelled in more than one way.
            Counter restored = new Counter();
            new CheckpointStore(folder).rewind(restored, 20);
            assertThat(restored.weights).containsExactly(20);
            assertThat(restored.rows()).isEqualTo(LongStream.range(0, 20).boxed().toList());
          } else {
            assertThat(warnings).singleElement().asString().startsWith(file + " is damaged");
            assertThat(sound()).containsExactly(10L);
          }
        }
      }
      Files.write(file, whole);
    }
  }

  @Test
  void aTeamCanBeEvaluatedWithoutItsReplayButCannotGoOnLearning() throws IOException {
    saveAndPrune(10, 20);
    Files.delete(folder.resolve("replay.rows-0-10.safetensors"));
    assertThat(sound()).isEmpty();
    assertThat(warnings)
        .hasSize(2)
        .allMatch(text -> text.contains("rows-*-10.safetensors is missing"));

    Counter restored = new Counter();
    new CheckpointStore(folder).loadForEvaluation(restored, 20);
    assertThat(restored.weights).containsExactly(20);
  }

  @Test
  void aNewerFormatIsRefusedAndNotTakenForDamage() throws IOException {
    saveAndPrune(10);
    Path file = folder.resolve("step-10.safetensors");
    Safetensors contents = Safetensors.parse(Files.readAllBytes(file));
    contents.metadata().put("mmq.format", "2");
    contents.metadata().put("mmq.crc32c", SealedFiles.checksum(contents));
    AtomicFiles.write(file, contents::writeTo);

    assertThatThrownBy(this::sound)
        .isInstanceOf(InputException.class)
        .hasMessageContaining("has format 2");
  }

  @Test
  void aLaterCheckpointIsKeptUntilTheTeamHasSavedItAgain() {
    saveAndPrune(10, 20);
    CheckpointStore store = new CheckpointStore(folder);
    Counter agent = new Counter();
    store.rewind(agent, 0);
    Path later = folder.resolveSibling("checkpoints-later");
    assertThat(later.toFile().list()).hasSize(2);

    save(store, agent, 10);
    store.prune();
    assertThat(later.toFile().list()).containsExactly("step-20.safetensors");
    save(store, agent, 20);
    store.prune();
    assertThat(later).doesNotExist();
  }

  @Test
  void aFileThatCannotBeReadIsNeverDeleted() throws IOException {
    saveAndPrune(10, 20);
    Files.writeString(folder.resolve("step-5.safetensors"), "older");
    Files.writeString(folder.resolve("step-20.safetensors"), "newer");
    Files.writeString(folder.resolve("replay.rows-10-20.safetensors"), "rows");
    CheckpointStore store = new CheckpointStore(folder);
    Counter agent = new Counter();
    store.rewind(agent, 10);
    save(store, agent, 20);
    store.prune();

    Path damaged = folder.resolveSibling("checkpoints-damaged");
    assertThat(damaged.resolve("step-5.safetensors")).hasContent("older");
    assertThat(damaged.resolve("step-20.safetensors")).hasContent("newer");
    assertThat(damaged.resolve("replay.rows-10-20.safetensors")).hasContent("rows");
    assertThat(sound()).containsExactly(10L, 20L);
  }

  @Test
  void oldCheckpointsAreKeptWithoutTheirRowsAndWithoutComplaint() {
    CheckpointStore store = new CheckpointStore(folder);
    Counter agent = new Counter();
    for (long step = 10; step <= 90; step += 10) {
      save(store, agent, step);
      store.prune(6);
    }
    assertThat(store.steps()).containsExactly(40L, 50L, 60L, 70L, 80L, 90L);
    assertThat(folder.resolve("replay.rows-40-50.safetensors")).doesNotExist();
    assertThat(sound()).containsExactly(80L, 90L);
    assertThat(warnings).isEmpty();
  }
}
