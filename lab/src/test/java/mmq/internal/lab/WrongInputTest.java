package mmq.internal.lab;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class WrongInputTest {
  @TempDir Path folder;

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '"',
      textBlock =
          """
          trian | unknown command 'trian'; did you mean 'train'?
          train --out OUT --step 5 | unknown flag '--step'; did you mean '--steps'?
          train --out OUT --gamma 0.9 | given as --learner-option 'gamma=VALUE'
          train --out OUT --steps 500.000 | could mean 500 or 500000
          train --out OUT --learner ippo --learner-option n_steps=5 | did you mean 'rollout'?
          train --out OUT --learner ippo --learner-option lam=5 | gae-lambda must be
          train --out OUT --learner ippo --learner-option clip_range=-1 | clip must be
          train --out OUT --learner mmq-plus --learner-option gamma=2 | discount must be
          train --out OUT --steps | Missing required parameter for option '--steps'
          train --out OUT dg-v1 | unexpected argument 'dg-v1'
          train --out OUT --task cn | unknown task 'cn'; did you mean 'cn-v1'?
          train --out OUT --task-option agnets=3 | unknown option 'agnets'; did you mean 'agents'?
          train --out OUT --task-option agents | --task-option takes KEY=VALUE, not 'agents'
          train --out OUT --task-option agents=2 --task-option agents=3 | 'agents' is given twice
          train --out OUT --task-option agents=7 | centre-width
          train --out OUT --steps many | steps must be a whole number
          train --out OUT --seed -1 | seed must be a whole number from 0
          train --out OUT --lanes 0 | lanes must be a whole number from 1
          train --out OUT --learner mqm | unknown learner 'mqm'; did you mean 'mmq'?
          train --out OUT --learner mmq,mmq,mmq | dg-v1 has 2 seats
          train --out OUT --learner-option sample=3 | 'sample'; did you mean 'samples'?
          train --out OUT --learner-option samples=-1 | samples must be a whole number
          train --out OUT --learner random --learner-option samples=3 | unknown random option
          train --out OUT --backend simdd | 'simdd'; did you mean 'simd'?
          train --out OUT --device gpu | 'gpu'
          resume OUT | is not a run folder
          evaluate OUT | is not a run folder
          serve --port 70000 | --port must be from 0 to 65535
          serve --port 0 --out OUT | need a match
          serve --port 0 --resume OUT --steps 5 | --resume takes the match
          serve --port 0 --resume OUT | is not a run folder
          agent --server nowhere | must be HOST:PORT, not 'nowhere'
          agent --learner-option batch=0 | batch must be a whole number
          agent --seat -1 | --seat must be 0 or more
          match | create, list or close
          match lst | unknown command 'lst'; did you mean 'list'?
          """)
  void exitsWithTwoAndOneLineThatNamesTheCause(String command, String cause) {
    Path out = folder.resolve("run");
    Cli result =
        Cli.run(Arrays.stream(command.split(" ")).map(w -> w.equals("OUT") ? out : w).toArray());

    assertThat(result.err()).hasLineCount(1).startsWith("mmq: ").contains(cause);
    assertThat(result.code()).isEqualTo(2);
    assertThat(result.out()).isEmpty();
    assertThat(out).doesNotExist();
  }

  @Test
  void trainLeavesAFolderWithOtherFilesAlone() throws IOException {
    Files.writeString(folder.resolve("notes.txt"), "mine");
    Cli result = Cli.run("train", "--out", folder);
    assertThat(result.err()).contains(folder + " is not empty");
    assertThat(folder.toFile().list()).containsExactly("notes.txt");
  }

  @Test
  void anOutThatCannotBeMadeIsNamed() throws IOException {
    Path out = Files.createFile(folder.resolve("file")).resolve("run");
    Cli result = Cli.run("train", "--out", out);
    assertThat(result.code()).isEqualTo(2);
    assertThat(result.err()).startsWith("mmq: cannot write to " + out);
  }
}
