package mmq.internal.lab.process;

import java.io.File;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Collectors;
import mmq.internal.cli.Environment;
import mmq.internal.cli.Lifeline;
import mmq.internal.cli.Product;

/** Starts this same build of mmq in another process. */
public final class Self {
  /** By name, since the commands that it lists depend on this class. */
  private static final String MAIN = "mmq.internal.lab.Main";

  private Self() {}

  /**
   * A process that runs {@code mmq ARGUMENTS}, and stops when this one dies. Leave its standard
   * input as it is; closing it asks the child to stop.
   */
  public static ProcessBuilder child(List<String> arguments) {
    return child(arguments, List.of());
  }

  /** The same, with more options for its JVM. */
  public static ProcessBuilder child(List<String> arguments, List<String> jvmOptions) {
    List<String> options = new ArrayList<>(jvmOptions);
    options.add("-D" + Lifeline.PROPERTY + "=true");
    ProcessBuilder builder = new ProcessBuilder(command(arguments, options.toArray(String[]::new)));
    builder.environment().put("OPT_OUT_TRACKING", "true");
    return builder;
  }

  /** The words of a command that runs {@code mmq ARGUMENTS} from any folder. */
  public static List<String> command(List<String> arguments, String... jvmOptions) {
    List<String> words = new ArrayList<>();
    words.add(Path.of(System.getProperty("java.home"), "bin", "java").toString());
    words.addAll(Product.lines("/mmq/jvm.options"));
    String archive = System.getProperty("mmq.archive");
    if (archive != null) {
      words.add("-XX:SharedArchiveFile=" + archive);
    }
    if (!arguments.isEmpty() && Product.lines("/mmq/waiting-commands").contains(arguments.get(0))) {
      words.add("-XX:TieredStopAtLevel=1");
    }
    String usersOptions = Environment.get("MMQ_JAVA_OPTIONS");
    if (usersOptions != null) {
      words.addAll(List.of(usersOptions.strip().split("\\s+")));
    }
    words.addAll(Arrays.asList(jvmOptions));
    words.add("-cp");
    words.add(
        Arrays.stream(System.getProperty("java.class.path").split(File.pathSeparator, -1))
            .filter(entry -> !entry.isEmpty())
            .map(entry -> Path.of(entry).toAbsolutePath().toString())
            .collect(Collectors.joining(File.pathSeparator)));
    words.add(MAIN);
    words.addAll(arguments);
    return words;
  }
}
