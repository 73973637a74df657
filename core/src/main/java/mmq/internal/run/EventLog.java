package mmq.internal.run;

import static java.nio.file.StandardOpenOption.CREATE_NEW;

import com.google.protobuf.ByteString;
import com.google.protobuf.UnknownFieldSet;
import com.google.protobuf.UnknownFieldSet.Field;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.file.DirectoryStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.zip.CRC32C;
import mmq.internal.io.FileErrors;

/**
 * Writes scalars for TensorBoard: TensorFlow's {@code Event} messages in its record format. The few
 * fields are written by number, which spares a dependency on TensorFlow. Not thread-safe.
 */
public final class EventLog implements AutoCloseable {
  private static final Pattern NAME = Pattern.compile("events\\.out\\.tfevents\\.(\\d{10})\\.mmq");

  private static final int EVENT_WALL_TIME = 1;
  private static final int EVENT_STEP = 2;
  private static final int EVENT_FILE_VERSION = 3;
  private static final int EVENT_SUMMARY = 5;
  private static final int EVENT_SESSION_LOG = 7;
  private static final int SESSION_STATUS = 1;
  private static final int STATUS_START = 1;
  private static final int SUMMARY_VALUE = 1;
  private static final int VALUE_TAG = 1;
  private static final int VALUE_SIMPLE = 2;

  private final Path file;
  private final OutputStream out;

  private EventLog(Path file) throws IOException {
    this.file = file;
    this.out = Files.newOutputStream(file, CREATE_NEW);
  }

  /** Starts the folder's history afresh, so after a resume the caller writes all of it again. */
  public static EventLog create(Path folder) {
    EventLog log;
    try {
      Files.createDirectories(folder);
      long stamp = Math.max(Instant.now().getEpochSecond(), emptyEarlierFiles(folder) + 1);
      log = new EventLog(folder.resolve("events.out.tfevents." + stamp + ".mmq"));
    } catch (IOException e) {
      throw FileErrors.cannot("write", folder, e);
    }
    log.write(0, EVENT_FILE_VERSION, bytes(ByteString.copyFromUtf8("brain.Event:2")));
    // This makes a running TensorBoard forget what it read from the earlier files.
    Field start = Field.newBuilder().addVarint(STATUS_START).build();
    log.write(
        0,
        EVENT_SESSION_LOG,
        bytes(UnknownFieldSet.newBuilder().addField(SESSION_STATUS, start).build().toByteString()));
    return log;
  }

  /** Writes the values that are not NaN; a reader sees them at once. */
  public void scalars(long step, Map<String, Double> values) {
    UnknownFieldSet.Builder summary = UnknownFieldSet.newBuilder();
    values.forEach(
        (tag, value) -> {
          if (!value.isNaN()) {
            summary.mergeField(SUMMARY_VALUE, scalar(tag, value.floatValue()));
          }
        });
    write(step, EVENT_SUMMARY, bytes(summary.build().toByteString()));
  }

  @Override
  public void close() {
    try {
      out.close();
    } catch (IOException e) {
      throw FileErrors.cannot("write", file, e);
    }
  }

  /**
   * Gives the latest stamp in use. The files stay, since a running TensorBoard never moves on from
   * one that has vanished.
   */
  private static long emptyEarlierFiles(Path folder) throws IOException {
    long latest = 0;
    try (DirectoryStream<Path> files = Files.newDirectoryStream(folder)) {
      for (Path earlier : files) {
        Matcher name = NAME.matcher(earlier.getFileName().toString());
        if (name.matches()) {
          latest = Math.max(latest, Long.parseLong(name.group(1)));
          Files.write(earlier, new byte[0]);
        }
      }
    }
    return latest;
  }

  private static Field scalar(String tag, float value) {
    return bytes(
        UnknownFieldSet.newBuilder()
            .addField(VALUE_TAG, bytes(ByteString.copyFromUtf8(tag)))
            .addField(
                VALUE_SIMPLE, Field.newBuilder().addFixed32(Float.floatToIntBits(value)).build())
            .build()
            .toByteString());
  }

  private static Field bytes(ByteString contents) {
    return Field.newBuilder().addLengthDelimited(contents).build();
  }

  private void write(long step, int number, Field contents) {
    long now = Double.doubleToLongBits(System.currentTimeMillis() / 1000.0);
    byte[] event =
        UnknownFieldSet.newBuilder()
            .addField(EVENT_WALL_TIME, Field.newBuilder().addFixed64(now).build())
            .addField(EVENT_STEP, Field.newBuilder().addVarint(step).build())
            .addField(number, contents)
            .build()
            .toByteArray();
    ByteBuffer record = ByteBuffer.allocate(event.length + 16).order(ByteOrder.LITTLE_ENDIAN);
    record.putLong(event.length).putInt(checksum(record.array(), Long.BYTES));
    record.put(event).putInt(checksum(event, event.length));
    try {
      out.write(record.array());
    } catch (IOException e) {
      throw FileErrors.cannot("write", file, e);
    }
  }

  /** The record format's masked CRC. */
  private static int checksum(byte[] bytes, int length) {
    CRC32C crc = new CRC32C();
    crc.update(bytes, 0, length);
    return Integer.rotateRight((int) crc.getValue(), 15) + 0xa282ead8;
  }
}
