package mmq.internal.hosted;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.stream.Collectors.joining;

import java.util.Collections;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.zip.CRC32;
import mmq.core.InputException;

/** A task as a host offers it. The proto says what each part means. */
public record Offer(
    String env,
    Map<String, String> options,
    String task,
    List<TaskSeat> seats,
    int episodeLength,
    int usualLength,
    Map<String, String> versions,
    List<String> warnings,
    boolean restarts,
    int stateSize,
    boolean waitsByGroup,
    boolean carriesOver) {
  static final int MAX_LENGTH = 100_000;

  private static final int NAME_BYTES = 200;
  private static final int MAX_STATE_SIZE = 1 << 20;

  public Offer {
    options = Collections.unmodifiableMap(new TreeMap<>(options));
    versions = Collections.unmodifiableMap(new TreeMap<>(versions));
    seats = List.copyOf(seats);
    warnings = List.copyOf(warnings);
    task = task.isEmpty() ? taskName(env, options) : task;
    if (task.isBlank() || task.chars().anyMatch(Character::isISOControl) || seats.isEmpty()) {
      throw new InputException("an offer needs a name of one line, and at least one seat");
    } else if (episodeLength < 1 || episodeLength > MAX_LENGTH) {
      throw new InputException("an offer's episode_length must be from 1 to " + MAX_LENGTH);
    } else if (stateSize < 0 || stateSize > MAX_STATE_SIZE) {
      throw new InputException("an offer's state_size must be at most " + MAX_STATE_SIZE);
    }
    usualLength = usualLength < 1 ? episodeLength : Math.min(usualLength, episodeLength);
  }

  /**
   * The options are part of the name, so checkpoints and reports tell environments apart by it. A
   * name that would be too long ends in a checksum of the whole.
   */
  public static String taskName(String env, Map<String, String> options) {
    String arguments =
        new TreeMap<>(options)
            .entrySet().stream()
                .map(option -> option.getKey() + "=" + option.getValue())
                .collect(joining(",", "(", ")"));
    String whole = env.replaceFirst("^(\\./)+", "") + (options.isEmpty() ? "" : arguments);
    String name = whole.replaceAll("[\\p{Cc}]", " ");
    if (name.equals(whole) && name.getBytes(UTF_8).length <= NAME_BYTES) {
      return name;
    }
    CRC32 checksum = new CRC32();
    checksum.update(whole.getBytes(UTF_8));
    String end = "~" + HexFormat.of().toHexDigits((int) checksum.getValue());
    name = name.substring(0, Math.min(name.length(), NAME_BYTES));
    while (name.getBytes(UTF_8).length + end.length() > NAME_BYTES) {
      name = name.substring(0, name.offsetByCodePoints(name.length(), -1));
    }
    return name + end;
  }

  /** Whether a lane would be played in the same way by the hosts of both. */
  boolean agreesWith(Offer other) {
    return task.equals(other.task)
        && options.equals(other.options)
        && seats.equals(other.seats)
        && versions.equals(other.versions)
        && restarts == other.restarts
        && stateSize == other.stateSize
        && waitsByGroup == other.waitsByGroup;
  }

  /** No less than one lane takes in any message, without metrics and the global state. */
  public long bytesPerLane() {
    long bytes = 16;
    for (TaskSeat seat : seats) {
      int values = Math.max(seat.spaces().observation().size(), seat.spaces().action().size());
      bytes += (long) Float.BYTES * values + seat.choices() + Double.BYTES + 1;
    }
    return bytes;
  }
}
