package mmq.internal.lab.device;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.PrintWriter;
import java.io.StringWriter;
import java.lang.reflect.Proxy;
import java.util.function.Consumer;
import mmq.core.UnavailableException;
import mmq.internal.lab.Cli;
import mmq.internal.net.Backends;
import mmq.net.Backend;
import mmq.net.Layers;
import mmq.net.Network;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class CheckDeviceTest {
  @ParameterizedTest
  @CsvSource({
    "--rounds=0, --rounds must be",
    "--timeout=-1, --timeout must",
    "--device=cpuu, 'cpu'"
  })
  void wrongInputIsRefused(String flag, String message) {
    Cli result = Cli.run("check-device", flag);
    assertThat(result.code()).isEqualTo(2);
    assertThat(result.err()).contains(message);
  }

  @Test
  @Tag("slow")
  void theCpuPasses() {
    Cli result = Cli.run("check-device", "--device=cpu", "--rounds=2");
    assertThat(result.out())
        .contains("PyTorch 2.7.1", "driven as a GPU", "8.0 a round", "No GPU was checked")
        .endsWith("All checks passed.\n");
    assertThat(result.code()).isZero();
  }

  @Test
  @Tag("slow")
  void eachKindOfFaultIsFoundByItsOwnCheck() {
    StringWriter text = new StringWriter();
    DeviceCheck check = new DeviceCheck(1, new PrintWriter(text));
    check.run("a", () -> new Flawed("setUp", words -> ((float[]) words[0])[0] += 1));
    check.run("b", () -> new Flawed("backwardToInputs", words -> ((float[]) words[0])[0] += 9));
    check.run("c", () -> new Flawed("adamStep", words -> words[0] = 0.0015f));
    check.run(
        "d",
        () -> {
          throw new UnavailableException("it is unplugged");
        });

    String[] parts = text.toString().split("\n\n", -1);
    assertThat(parts[1]).containsPattern("outputs +FAILED");
    assertThat(parts[2]).containsPattern("outputs +ok.*\n +gradients +FAILED");
    assertThat(parts[3]).containsPattern("gradients +ok.*\n +3 rounds +FAILED");
    assertThat(parts[4]).containsPattern("FAILED +it is unplugged");
    assertThat(check.passed()).isFalse();
  }

  /** Changes the arguments of one method of simd's networks, or with "setUp" their parameters. */
  private record Flawed(Backend real, String method, Consumer<Object[]> flaw) implements Backend {
    Flawed(String method, Consumer<Object[]> flaw) {
      this(Backends.open(Backends.choose("simd", "cpu")), method, flaw);
    }

    @Override
    public Network create(Layers layers, float[] parameters) {
      if (method.equals("setUp")) {
        flaw.accept(new Object[] {parameters});
      }
      Network network = real.create(layers, parameters);
      return (Network)
          Proxy.newProxyInstance(
              getClass().getClassLoader(),
              new Class<?>[] {Network.class},
              (proxy, called, words) -> {
                if (called.getName().equals(method)) {
                  flaw.accept(words);
                } else if (called.getName().equals("moveTowards")) {
                  words[0] = real.create(layers, ((Network) words[0]).parameters());
                }
                return called.invoke(network, words);
              });
    }

    @Override
    public String name() {
      return real.name();
    }

    @Override
    public String device() {
      return real.device();
    }

    @Override
    public void close() {
      real.close();
    }
  }
}
