package mmq.internal.lab.learners;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import mmq.internal.io.Safetensors;
import mmq.internal.run.RunFolder;
import mmq.internal.run.RunStatus;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

@Tag("slow")
class VariantExampleTest {
  private static final int STEPS = 10_000;

  @TempDir Path folder;

  private static String[] train(RunFolder run) {
    String words =
        "train --task=dg-v1 --learner=mellow-mmq --evaluate-every=2000 --evaluation-lanes=10"
            + " --final-episodes=10 --checkpoint-every=500 --steps="
            + STEPS
            + " --learner-option=hidden=16 --learner-option=warmup=200 --learner-option=samples=3";
    return (words.replace(' ', '\n') + "\n--out=" + run.path()).split("\n");
  }

  private static List<String> checkpoints(RunFolder run) {
    String[] names =
        run.checkpointFolder(1)
            .toFile()
            .list((dir, name) -> name.matches("step-\\d{4,}\\.safetensors"));
    return names == null ? List.of() : List.of(names);
  }

  private static Map<String, float[]> lastTensors(RunFolder run, int seat) throws IOException {
    Path file = run.checkpointFolder(seat).resolve("step-" + STEPS + ".safetensors");
    Map<String, float[]> values = new TreeMap<>();
    Safetensors.parse(Files.readAllBytes(file))
        .tensors()
        .forEach((name, tensor) -> values.put(name, tensor.values()));
    return values;
  }

  @Test
  void aVariantFromItsOwnJarIsKilledAndResumesBitForBit() throws Exception {
    ExampleJar example = new ExampleJar("mmq-variant", folder);
    RunFolder unbroken = new RunFolder(folder.resolve("unbroken"));
    example.mmq(train(unbroken));

    RunFolder killed = new RunFolder(folder.resolve("killed"));
    Process process = example.start(train(killed));
    while (process.isAlive() && checkpoints(killed).size() < 2) {
      Thread.sleep(2);
    }
    List<ProcessHandle> team = process.descendants().toList();
    process.destroyForcibly();
    team.forEach(ProcessHandle::destroyForcibly);
    process.waitFor();
    assertThat(killed.readRecord().status()).isEqualTo(RunStatus.RUNNING);
    example.mmq("resume", killed.path().toString());

    assertThat(killed.agentFolder(0).resolve("agent.log")).content().contains("resumed from step");
    assertThat(killed.readEvaluations())
        .usingRecursiveFieldByFieldElementComparatorIgnoringFields("seconds")
        .isEqualTo(unbroken.readEvaluations());
    for (int seat = 0; seat < 2; seat++) {
      assertThat(lastTensors(killed, seat))
          .containsKeys("actor.0.weight", "usual_lead")
          .usingRecursiveComparison()
          .isEqualTo(lastTensors(unbroken, seat));
    }
  }
}
