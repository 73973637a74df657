package mmq.internal.io;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import java.io.IOException;
import java.nio.charset.Charset;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class FilesTest {
  @TempDir Path folder;

  @ParameterizedTest
  @CsvSource({
    "UTF-8, false",
    "UTF-8, true",
    "UTF-16LE, false",
    "UTF-16LE, true",
    "UTF-16BE, false",
    "UTF-16BE, true"
  })
  void textIsReadAsPeopleSaveIt(Charset charset, boolean marked) throws IOException {
    Path file = folder.resolve("a");
    Files.writeString(file, (marked ? "\uFEFF" : "") + "a = 'é'\r\nb\rc\n", charset);
    assertThat(TextFiles.read(file)).isEqualTo("a = 'é'\nb\nc\n");
  }

  @Test
  void aLegacyCodePageIsRefusedWithItsLine() throws IOException {
    Path file = Files.writeString(folder.resolve("a"), "a\nb = 'é'\n", ISO_8859_1);
    assertThatThrownBy(() -> TextFiles.read(file))
        .hasMessage("%s:2: this is not UTF-8 text; save the file as UTF-8", file);
  }

  @Test
  void aFullDiskLeavesTheOldContentsAndNoLitter() throws IOException {
    Path full = Path.of("/dev/full");
    assumeTrue(Files.exists(full));
    Path file = folder.resolve("a");
    AtomicFiles.write(file, "old");
    Files.createSymbolicLink(folder.resolve("a" + AtomicFiles.PARTIAL), full);

    assertThatThrownBy(() -> AtomicFiles.write(file, "new"))
        .hasMessage("cannot write %s: No space left on device", file);

    assertThat(file).hasContent("old");
    assertThat(folder.toFile().list()).containsExactly("a");
  }
}
