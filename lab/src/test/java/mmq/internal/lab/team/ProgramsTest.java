package mmq.internal.lab.team;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import mmq.internal.lab.Cli;
import mmq.internal.lab.process.CommandWords;
import mmq.internal.run.SeatRecord;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ProgramsTest {
  private static final Programs MINE = new Programs(Map.of("mine", List.of("true")));

  @Test
  void aCommandIsSplitAsAShellWouldAndNothingIsExpanded() {
    assertThat(CommandWords.split(" python 'my agent.py' \"a \\\"b\\\"\" c\\ d '' $HOME;*|x "))
        .containsExactly("python", "my agent.py", "a \"b\"", "c d", "", "$HOME;*|x");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      textBlock =
          """
          3e-4      | 0.0003
          1e6       | 1000000.0
          1.0       | 1.0
          1.125     | 1.125
          500k      | 500000
          1_000     | 1000
          1,000,000 | 1000000
          400,300   | "400,300"
          007       | "007"
          true      | true
          relu      | "relu"
          "3"       | "3"
          [64, 64]  | [64,64]
          é         | "\\u00e9"
          """)
  void anOptionReachesTheProgramAsWhatItLooksLike(String typed, String json) {
    SeatRecord seat = MINE.team("dg-v1", 2, List.of("mine"), Map.of("My_Key", typed)).get(0);

    assertThat(ProgramOptions.json(seat.options())).isEqualTo("{\"My_Key\":" + json + "}");
  }

  @Test
  void anAmbiguousNumberIsRefusedForAProgramToo() {
    assertThatThrownBy(() -> MINE.team("dg-v1", 2, List.of("mine"), Map.of("total", "500.000")))
        .hasMessageContaining("total '500.000' could mean 500 or 500000");
  }

  @Test
  void inATeamEachOptionGoesToThoseWhoCanHaveIt() {
    Map<String, String> given =
        Map.of("hidden", "16", "beta", "2", "mine.batch", "3", "iddpg.warmup", "4");

    List<SeatRecord> team = MINE.team("dg-v1", 2, List.of("iddpg", "mine"), given);

    assertThat(team.get(0).options())
        .containsEntry("hidden", "16")
        .containsEntry("warmup", "4")
        .doesNotContainEntry("batch", "3");
    assertThat(team.get(1))
        .isEqualTo(
            new SeatRecord(
                "mine", Map.of("hidden", "16", "beta", "2", "batch", "3"), List.of("true")));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      textBlock =
          """
          mine     | python agent.py       | --program takes NAME=COMMAND
          mine     | mine=                 | cannot be empty
          mine     | mine=python 'a.py     | leaves a quote open
          mine     | mine=python absent.py | there is no 'absent.py'
          mine     | mine=no-such-program  | cannot run 'no-such-program'
          mmq      | mmq=true              | another learner is called 'mmq'
          mmq,mien | mine=true             | the program 'mine' has no seat
          """)
  void aMistakeIsRefusedBeforeAnythingIsWritten(
      String team, String program, String complaint, @TempDir Path temp) {
    Cli cli = Cli.run("train", "--learner", team, "--program", program, "--out", temp.resolve("r"));

    assertThat(cli.code()).isEqualTo(2);
    assertThat(cli.err()).hasLineCount(1).contains(complaint);
    assertThat(temp).isEmptyDirectory();
  }
}
