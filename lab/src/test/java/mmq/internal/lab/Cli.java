package mmq.internal.lab;

import java.io.PrintWriter;
import java.io.StringWriter;
import java.util.Arrays;

/** What one mmq command, run inside the test's JVM, gave. */
public record Cli(int code, String out, String err) {
  public static Cli run(Object... args) {
    StringWriter out = new StringWriter();
    StringWriter err = new StringWriter();
    int code =
        Main.run(
            new PrintWriter(out),
            new PrintWriter(err),
            Arrays.stream(args).map(String::valueOf).toArray(String[]::new));
    return new Cli(code, out.toString(), err.toString());
  }
}
