package mmq.internal.lab.host;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import mmq.internal.hosted.HostedTask;

/** What a host is told besides its environment, as its flags. */
public record Terms(List<String> flags) {
  /**
   * For a match.
   *
   * @param task the name to offer; empty for the environment's own
   * @param taskOptions without an episode length the host looks for one
   */
  public static Terms of(String task, Map<String, String> taskOptions, int deadlineSeconds) {
    List<String> flags = new ArrayList<>();
    flags.add("--task=" + task);
    flags.add("--deadline-seconds=" + deadlineSeconds);
    String length = taskOptions.get(HostedTask.LENGTH.name());
    if (length != null) {
      flags.add("--episode-length=" + HostedTask.LENGTH.parse(length));
    }
    return new Terms(List.copyOf(flags));
  }

  /** Also writes the first episodes' frames to {@code folder}, as EPISODE-STEP.png. */
  public Terms filming(Path folder, int episodes) {
    List<String> more = new ArrayList<>(flags);
    more.add("--frames=" + folder.toAbsolutePath());
    more.add("--filmed-episodes=" + episodes);
    return new Terms(List.copyOf(more));
  }
}
