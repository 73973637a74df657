package mmq.internal.run;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import mmq.core.InputException;
import mmq.core.Option;
import mmq.internal.text.Names;

/**
 * A Python environment, as a host is told to run it.
 *
 * @param env MODULE:NAME or FILE.py:NAME
 * @param options the arguments of NAME, as they were typed
 * @param directory where the user gave the command; empty if the host was started by hand
 * @param hosts how many processes share the lanes, which changes no result
 */
public record HostedEnv(String env, Map<String, String> options, String directory, int hosts) {
  public static final Option<Integer> HOSTS =
      Option.integer("hosts", 1, 1, 256, "Processes that share the environment's lanes.");

  private static final String OPTION = "option.";

  public HostedEnv {
    options = Collections.unmodifiableMap(new TreeMap<>(options));
    if (!env.matches("[^\\p{Cc}]+:[^\\p{Cc}]+")) {
      throw new InputException(
          "an environment is named as MODULE:NAME or FILE.py:NAME, such as gymnasium:CartPole-v1"
              + " or my_env.py:make, not "
              + Names.quote(env));
    }
  }

  /** With one host, in the present directory. */
  public static HostedEnv here(String env, Map<String, String> options) {
    return new HostedEnv(env, options, Path.of("").toAbsolutePath().toString(), 1);
  }

  /** Empty if the run's task is one of the server's own. */
  public static Optional<HostedEnv> of(RunSettings run) {
    Map<String, String> stored = run.environment();
    if (stored.isEmpty()) {
      return Optional.empty();
    }
    Map<String, String> options = new TreeMap<>();
    stored.forEach(
        (key, value) -> {
          if (key.startsWith(OPTION)) {
            options.put(key.substring(OPTION.length()), value);
          }
        });
    return Optional.of(
        new HostedEnv(
            stored.getOrDefault("env", ""),
            options,
            stored.getOrDefault("directory", ""),
            HOSTS.parse(stored.getOrDefault(HOSTS.name(), HOSTS.defaultText()))));
  }

  /** For {@link RunSettings#withEnvironment}. */
  public Map<String, String> toMap() {
    Map<String, String> stored = new LinkedHashMap<>();
    stored.put("env", env);
    options.forEach((key, value) -> stored.put(OPTION + key, value));
    stored.put("directory", directory);
    stored.put(HOSTS.name(), Integer.toString(hosts));
    return stored;
  }

  public HostedEnv withHosts(int count) {
    return new HostedEnv(env, options, directory, count);
  }

  /** Where a host starts: in the recorded directory, unless the run has moved away from that. */
  public Path workingDirectory() {
    String where = env.substring(0, env.lastIndexOf(':'));
    Path recorded = Path.of(directory).toAbsolutePath();
    boolean there =
        Files.isDirectory(recorded)
            && (!where.endsWith(".py") || Files.exists(recorded.resolve(where)));
    return there ? recorded : Path.of("").toAbsolutePath();
  }
}
