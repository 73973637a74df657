package mmq.internal.net;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import mmq.core.UnavailableException;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

@EnabledOnOs(OS.LINUX)
class CudaLibrariesTest {
  @TempDir Path cache;
  private final StringWriter progress = new StringWriter();
  private Publisher publisher;
  private CudaLibraries libraries;

  @BeforeEach
  void start() throws IOException {
    publisher = new Publisher();
    libraries = new CudaLibraries(cache, "2.7.1", "0.36.0", "linux-x86_64");
  }

  @AfterEach
  void stop() {
    publisher.close();
  }

  private void fetch() {
    Duration timeout = Duration.ofSeconds(publisher.fault.equals("stall") ? 2 : 60);
    libraries.fetch(publisher.address(), timeout, new PrintWriter(progress));
  }

  @Test
  void fillsTheFolderInWhichDjlLooksOnce() {
    fetch();
    Path folder = cache.resolve("2.7.1-cu128-linux-x86_64");
    assertThat(folder.toFile().list())
        .containsExactlyInAnyOrder(
            "libc10.so", "libstdc++.so.6", "libtorch.so", "0.36.0-libdjl_torch.so");
    assertThat(folder.resolve("libtorch.so")).hasContent(Publisher.LIB + "libtorch.so.gz");
    assertThat(progress.toString()).contains("[1/3] libc10.so", "[3/3] libtorch.so");
    fetch();
    assertThat(publisher.requests).hasSize(4);
  }

  @ParameterizedTest
  @CsvSource({
    "stall, nothing came for 2 s",
    "cut, it was cut short",
    "absent, the server answers 404",
    "page, Not in GZIP format"
  })
  void aFailureIsExplainedAndTheNextTryGoesOn(String fault, String reason) {
    publisher.fault = fault;
    assertThatThrownBy(this::fetch)
        .isInstanceOf(UnavailableException.class)
        .hasMessageContaining("libtorch.so.gz: " + reason);
    assertThat(libraries.folder()).doesNotExist();

    publisher.fault = "";
    publisher.requests.clear();
    fetch();
    assertThat(publisher.requests).containsExactly("files.txt", Publisher.LIB + "libtorch.so.gz");
    assertThat(libraries.arePresent()).isTrue();
  }

  @ParameterizedTest
  @ValueSource(strings = {"libc10.so", "libtorch.so ../up.so", "libtorch.so a%2Fb.so"})
  void aListThatLacksPyTorchOrLeavesTheFolderIsRefused(String names) {
    publisher.files = List.of(names.split(" ", -1));
    assertThatThrownBy(this::fetch).hasMessageContaining("no list of the libraries");
    assertThat(publisher.requests).containsExactly("files.txt");
  }

  @Test
  void aCacheThatCannotBeMadeIsNamed() throws IOException {
    Path file = Files.createFile(cache.resolve("plain-file"));
    libraries = new CudaLibraries(file, "2.7.1", "0.36.0", "linux-x86_64");
    assertThatThrownBy(this::fetch).hasMessageContainingAll("plain-file", "DJL_CACHE_DIR");
  }
}
