package mmq.internal.net;

import mmq.net.Backend;
import org.junit.jupiter.api.condition.EnabledIf;

@EnabledIf("mmq.internal.net.TorchTest#hasLibraries")
class GpuStandInTest extends NetworkContract {
  @Override
  Backend open() {
    return Backends.gpuStandIn();
  }
}
