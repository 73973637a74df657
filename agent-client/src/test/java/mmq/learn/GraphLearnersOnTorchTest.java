package mmq.learn;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import mmq.agent.Agent;
import mmq.internal.net.Accelerator;
import mmq.internal.net.Backends;
import mmq.net.Backend;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;

/** The learners on the differentiable core, with PyTorch's CPU device standing in for a GPU. */
class GraphLearnersOnTorchTest {
  private static final String LEARNERS = "mmq.learn.GraphLearnersTest#learners";

  private final Backend torch = Backends.gpuStandIn();

  @AfterEach
  void close() {
    torch.close();
  }

  @ParameterizedTest
  @MethodSource(LEARNERS)
  void aRestoredAgentContinuesBitForBitAndLeaksNoTensor(String learner, boolean discrete) {
    Corridor corridor = corridor(discrete);
    Agent unbroken = corridor.agent(learner, torch, 1);
    corridor.train(unbroken, 0, 3);
    Agent restored = corridor.agent(learner, torch, 2);
    restored.restore(MemorySnapshot.of(unbroken));
    int live = liveTensorsBetweenPasses(unbroken, restored);
    corridor.train(unbroken, 3, 6);
    corridor.train(restored, 3, 6);
    assertEqualStates(restored, unbroken);
    assertThat(liveTensorsBetweenPasses(unbroken, restored)).isEqualTo(live);
  }

  @ParameterizedTest
  @MethodSource(LEARNERS)
  void aCheckpointMovesToTheOtherBackEndAndBack(String learner, boolean discrete) {
    Corridor corridor = corridor(discrete);
    Agent onSimd = corridor.agent(learner, Seat.simd(), 1);
    corridor.train(onSimd, 0, 3);
    Agent onTorch = corridor.agent(learner, torch, 2);
    onTorch.restore(MemorySnapshot.of(onSimd));
    assertEqualStates(onTorch, onSimd);
    assertThat(corridor.score(onTorch)).isCloseTo(corridor.score(onSimd), within(1e-4));

    corridor.train(onTorch, 3, 5);
    onSimd.restore(MemorySnapshot.of(onTorch));
    assertThat(corridor.score(onSimd)).isCloseTo(corridor.score(onTorch), within(1e-4));
  }

  /** A round of the corridor has 12 ticks of 4 lanes, and here it has either no update or one. */
  @ParameterizedTest
  @CsvSource({
    "ippo variant=modern minibatches=4 epochs=4, rollout, 2, 32",
    "ippo memory=gru minibatches=4 epochs=4 sequence=3, rollout, 6, 32",
    "idqn warmup=0, update-every, 2, 6",
    "idqn warmup=0 memory=gru, update-every, 3, 6",
    "bql warmup=0, update-every, 2, 6",
    "bql warmup=0 memory=gru, update-every, 5, 6"
  })
  void actingAndUpdatingMakeFewCopies(String learner, String period, int aTick, int anUpdate) {
    long acting = copiesInARound(learner + " " + period + "=1000");
    long updating = copiesInARound(learner + " " + period + "=48") - acting;
    assertThat(acting).isBetween(1L, (long) aTick * Corridor.LENGTH);
    assertThat(updating).isBetween(1L, (long) anUpdate);
  }

  private long copiesInARound(String learner) {
    Corridor corridor = corridor(true);
    Agent agent = corridor.agent(learner + " hidden=8", torch, 1);
    corridor.train(agent, 0, 1);
    long before = Accelerator.of(torch).copies();
    corridor.train(agent, 1, 2);
    return Accelerator.of(torch).copies() - before;
  }

  private int liveTensorsBetweenPasses(Agent... agents) {
    for (Agent agent : agents) {
      ((KitAgent) agent).kit.graph().clear();
    }
    return Backends.liveTensors(torch);
  }

  private static void assertEqualStates(Agent one, Agent other) {
    MemorySnapshot actual = MemorySnapshot.of(one);
    MemorySnapshot expected = MemorySnapshot.of(other);
    assertThat(actual.longs).isEqualTo(expected.longs);
    assertThat(actual.floats).containsExactlyEntriesOf(expected.floats);
  }

  private static Corridor corridor(boolean discrete) {
    return new Corridor((x, rng) -> x + 1, discrete);
  }
}
