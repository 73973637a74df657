package mmq.internal.lab.host;

import java.util.function.Consumer;
import mmq.internal.io.LogFile;
import mmq.internal.run.RunFolder;

/** Keeps what an environment prints, up to a limit, since it may print at every step. */
public final class HostLog implements Consumer<String> {
  private static final long MAX_BYTES = 1 << 20;

  private final LogFile file;
  private long bytes;

  public HostLog(RunFolder folder) {
    file = new LogFile(folder.path().resolve("host.log"));
  }

  @Override
  public synchronized void accept(String line) {
    if (bytes < MAX_BYTES) {
      bytes += line.length() + 1;
      file.append(line + (bytes < MAX_BYTES ? "\n" : "\n(the rest is left out)\n"));
    }
  }
}
