package mmq.internal.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.PrintWriter;
import java.io.StringWriter;
import java.util.concurrent.TimeUnit;
import org.junit.jupiter.api.Test;

class ProgressBarTest {
  private final StringWriter shown = new StringWriter();
  private long seconds;

  private ProgressBar bar(boolean terminal) {
    return new ProgressBar(
        new PrintWriter(shown, true), 1000, 10, terminal, () -> TimeUnit.SECONDS.toNanos(seconds));
  }

  @Test
  void theTimeLeftForgetsAQuickStart() {
    ProgressBar bar = bar(true);
    bar.update(0, "");
    for (seconds = 1; seconds <= 21; seconds++) {
      bar.update(479 + seconds, "return 1.50");
    }
    assertThat(shown.toString())
        .endsWith("\r[##########----------]  50%  return 1.50  8m20s left\033[K");
  }

  @Test
  void aLogGetsAPlainLineEveryTenSeconds() {
    ProgressBar bar = bar(false);
    for (seconds = 0; seconds < 25; seconds++) {
      bar.update(10 * seconds, "x");
    }
    bar.close();
    assertThat(shown.toString().lines())
        .containsExactly("10%  x  1m30s left", "20%  x  1m20s left");
  }
}
