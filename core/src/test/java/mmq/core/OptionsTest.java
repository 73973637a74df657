package mmq.core;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.List;
import java.util.Map;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.DoubleRange;
import net.jqwik.api.constraints.Scale;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class OptionsTest {
  private static final Option<Integer> TEAM = Option.integer("team-size", 2, 1, 1_000_000, "");
  private static final Option<Double> WIDTH =
      Option.real("width", 0, 0, 1e6, "").withDefault("half the team", o -> o.get(TEAM) / 2.0);
  private static final Option<String> SPLIT =
      Option.choice("split", List.of("2x3", "4|2"), "").withSpellings(Map.of("4+2", "4|2"));

  private static Options resolve(Map<String, String> given) {
    return Options.resolve("task t", List.of(TEAM, WIDTH, SPLIT), given);
  }

  @Test
  void defaultsMayFollowEarlierOptions() {
    assertThat(resolve(Map.of("team-size", "5")).asText())
        .containsExactly(
            Map.entry("team-size", "5"), Map.entry("width", "2.5"), Map.entry("split", "2x3"));
  }

  @ParameterizedTest
  @ValueSource(strings = {"500000", "500_000", "5e5", "5E+5", " 500000.0 "})
  void wholeNumbersAreReadAsPeopleTypeThem(String text) {
    assertThat(resolve(Map.of("Team_Size", text)).get(TEAM)).isEqualTo(500_000);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {"", "two", "2.5", "0", "1e7", "1e999999999", "1e-999999999", "NaN", "1,5"})
  void aWrongValueIsNamedWithItsRange(String text) {
    assertThatThrownBy(() -> resolve(Map.of("team-size", text)))
        .isInstanceOf(InputException.class)
        .hasMessage("task t: team-size must be a whole number from 1 to 1000000, not '%s'", text);
  }

  @Test
  void anUnknownNameGetsTheNearestOnOneLine() {
    assertThatThrownBy(() -> resolve(Map.of("wid\nht", "1")))
        .hasMessage("task t: unknown option 'wid ht'; did you mean 'width'?");
  }

  @Test
  void twoSpellingsOfOneNameAreRefused() {
    assertThatThrownBy(() -> resolve(Map.of("team-size", "1", "team_size", "2")))
        .hasMessage("task t: option team-size is given twice");
  }

  @Test
  void otherSpellingsResolveToTheCanonicalOne() {
    assertThat(resolve(Map.of("split", "4+2")).get(SPLIT)).isEqualTo("4|2");
    assertThat(resolve(Map.of("split", "2X3")).get(SPLIT)).isEqualTo("2x3");
  }

  @Property(seed = "1", tries = 200)
  void theCanonicalTextResolvesToEqualOptions(
      @ForAll @DoubleRange(max = 1e6) @Scale(20) double width) {
    Options options = resolve(Map.of("width", Double.toString(width)));
    assertThat(options.get(WIDTH)).isEqualTo(width);
    assertThat(resolve(options.asText())).isEqualTo(options);
  }
}
