package mmq.internal.net;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatExceptionOfType;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Optional;
import java.util.function.IntFunction;
import mmq.core.InputException;
import mmq.internal.net.Backends.Choice;
import mmq.net.Backend;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class BackendsTest {
  private static IntFunction<Optional<String>> gpus(int count) {
    return index -> index < count ? Optional.empty() : Optional.of("it is not there");
  }

  @ParameterizedTest
  @CsvSource({
    "auto,  auto,    0, simd,  cpu",
    "auto,  auto,    1, torch, cuda:0",
    "auto,  cpu,     1, simd,  cpu",
    "auto,  cuda,    1, torch, cuda:0",
    "simd,  auto,    1, simd,  cpu",
    "torch, auto,    0, torch, cpu",
    "torch, auto,    2, torch, cuda:0",
    "torch, cpu,     1, torch, cpu",
    "Torch, CUDA:01, 2, torch, cuda:1"
  })
  void resolves(String backend, String device, int gpus, String chosen, String place) {
    assumeTrue(chosen.equals("simd") || TorchTest.hasLibraries());
    assertThat(Backends.choose(backend, device, gpus(gpus))).isEqualTo(new Choice(chosen, place));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "smid  | auto             | unknown back end 'smid'; did you mean 'simd'?",
        "auto  | cude             | unknown device 'cude'; did you mean 'cuda'?",
        "auto  | cuda:            | unknown device 'cuda:'; did you mean 'cuda:0'?",
        "auto  | cuda:-1          | unknown device 'cuda:-1'",
        "auto  | cuda:99999999999 | unknown device 'cuda:99999999999'",
        "simd  | cuda             | CPU only; device cuda:0 needs --backend torch",
        "torch | cuda:1           | cannot use device cuda:1: it is not there"
      })
  void refuses(String backend, String device, String message) {
    assertThatExceptionOfType(InputException.class)
        .isThrownBy(() -> Backends.choose(backend, device, gpus(1)))
        .withMessageContaining(message);
  }

  @Test
  void cudaWithoutAGpuSaysWhatIsNeeded() {
    assumeTrue(Files.exists(Path.of("/proc/self")) && Files.notExists(Path.of("/dev/dxg")));
    assumeTrue(Files.notExists(Path.of("/proc/driver/nvidia")));
    assertThatExceptionOfType(InputException.class)
        .isThrownBy(() -> Backends.open(new Choice("torch", "cuda:0")))
        .withMessageContainingAll("no NVIDIA GPU was found", "driver", "CUDA libraries");
  }

  @ParameterizedTest
  @CsvSource({"simd", "torch"})
  void opensWhatWasChosen(String name) {
    assumeTrue(name.equals("simd") || TorchTest.hasLibraries());
    try (Backend backend = Backends.open(new Choice(name, "cpu"))) {
      assertThat(backend.name()).isEqualTo(name);
      assertThat(backend.device()).isEqualTo("cpu");
    }
  }
}
