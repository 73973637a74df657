package mmq.internal.run;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.FileTime;
import java.time.Instant;
import java.util.Optional;
import java.util.concurrent.Executors;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class LeaseTest {
  @TempDir Path folder;

  private Path foreign(String state) throws IOException {
    return Files.write(folder.resolve(".lock-" + state + "-elsewhere-1-1-a"), new byte[1]);
  }

  private Optional<FolderLock> take() {
    Optional<FolderLock> lock = FolderLock.tryAcquire(folder, FolderLock.COMMAND);
    lock.ifPresent(FolderLock::close);
    return lock;
  }

  @Test
  void aHolderOnAnotherMachineCountsWhileItTouchesItsFile() throws Exception {
    Path theirs = foreign("unlocked");
    ScheduledExecutorService heart = Executors.newSingleThreadScheduledExecutor();
    try {
      var unused =
          heart.scheduleWithFixedDelay(
              () -> theirs.toFile().setLastModified(System.currentTimeMillis()),
              0,
              50,
              TimeUnit.MILLISECONDS);
      assertThat(take()).isEmpty();
    } finally {
      heart.shutdown();
      assertThat(heart.awaitTermination(1, TimeUnit.MINUTES)).isTrue();
    }
    Files.setLastModifiedTime(
        theirs, FileTime.from(Instant.now().minus(Lease.SILENCE.multipliedBy(2))));
    assertThat(take()).isPresent();
    assertThat(folder.toFile().list()).containsExactly(FolderLock.COMMAND);
  }

  @Test
  void aHolderThatHadTheSystemsLockIsDeadOnceThatIsFree() throws IOException {
    Path theirs = foreign("locked");
    assertThat(take()).isPresent();
    assertThat(theirs).doesNotExist();
  }

  @Test
  void aCopyOfAFolderInUseIsFree(@TempDir Path original) throws IOException {
    try (Lease held = Lease.claim(original.resolve(FolderLock.COMMAND), false)) {
      String name = original.toFile().list()[0];
      Files.copy(original.resolve(name), folder.resolve(name));
      assertThat(take()).isPresent();
      assertThat(FolderLock.tryAcquire(original, FolderLock.COMMAND)).isEmpty();
    }
  }
}
