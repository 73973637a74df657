package mmq.internal.net;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.sun.management.ThreadMXBean;
import java.io.IOException;
import java.io.PrintWriter;
import java.lang.management.ManagementFactory;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Arrays;
import mmq.core.Rng;
import mmq.core.UnavailableException;
import mmq.net.Backend;
import mmq.net.Layers;
import mmq.net.Network;

/** The program that {@link FreshJvmTest} runs. Each argument is a job, which prints one line. */
final class Child {
  private static final int MOST_REPEATS = 1000;

  private Child() {}

  public static void main(String[] jobs) throws IOException {
    for (String job : jobs) {
      try {
        System.out.println(
            switch (job) {
              case "choose" -> Backends.choose("auto", "cpu");
              case "auto-device" -> Backends.choose("auto", "auto", System.out::println);
              case "fetch" ->
                  Cuda.fetch(Duration.ofMinutes(1), new PrintWriter(System.out, true, UTF_8));
              case "native" -> nativeLibraries();
              case "warm" -> bytesAllocatedOnceWarm();
              default -> fingerprint(job);
            });
      } catch (UnavailableException e) {
        System.out.println("unavailable: " + e.getMessage());
      }
    }
  }

  private static String nativeLibraries() throws IOException {
    String maps = Files.readString(Path.of("/proc/self/maps"));
    return maps.contains("driver.so") || maps.contains("libtorch") ? maps : "no driver or PyTorch";
  }

  /** A hash of every bit of the parameters after a little training. */
  static String fingerprint(String backendName) {
    try (Backend backend = Backends.open(Backends.choose(backendName, "cpu"))) {
      return Arrays.hashCode(Training.outcome(backend, Layers.of(3, 18, 35, 1), 6))
          + "/"
          + Arrays.hashCode(Training.outcome(backend, Layers.of(4, 9, 3), 3));
    }
  }

  /** Works until the compiler has removed all allocation, or until it is clear that it will not. */
  private static long bytesAllocatedOnceWarm() {
    Backend backend = Backends.open(Backends.choose("simd", "cpu"));
    Layers criticLayers = Layers.of(5, 48, 40, 1);
    Layers actorLayers = Layers.of(5, 33, 5);
    Network critic = backend.create(criticLayers, criticLayers.initialParameters(Rng.of(1)));
    Network actor = backend.create(actorLayers, actorLayers.initialParameters(Rng.of(2)));
    Network target = backend.create(Layers.of(5, 33, 5), actor.parameters());
    float[] inputs = Reference.noise(Rng.of(3), 5 * 12, 1);
    float[] values = new float[inputs.length];
    ThreadMXBean thread = (ThreadMXBean) ManagementFactory.getThreadMXBean();
    int repeats = 0;
    long allocated;
    do {
      long before = thread.getCurrentThreadAllocatedBytes();
      for (int rows = 1; rows <= 12; rows++) {
        target.predict(inputs, rows, values);
        actor.forward(inputs, rows, values);
        critic.forward(values, rows, values);
        critic.backwardToParameters(inputs);
        critic.backwardToInputs(inputs, values);
        actor.backwardToParameters(values);
        critic.adamStep(1e-6f);
        actor.adamStep(1e-6f);
        target.moveTowards(actor, 0.005f);
      }
      allocated = thread.getCurrentThreadAllocatedBytes() - before;
    } while (allocated > 0 && ++repeats < MOST_REPEATS);
    return allocated;
  }
}
