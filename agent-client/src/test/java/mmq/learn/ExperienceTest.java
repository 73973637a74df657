package mmq.learn;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.assertThatIllegalStateException;
import static org.assertj.core.api.Assertions.within;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import mmq.agent.Transitions;
import mmq.agent.Turn;
import mmq.core.Box;
import mmq.core.Rng;
import mmq.core.Spaces;
import mmq.net.Parameter;
import mmq.net.Tensor;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Sequences, returns and policies, on lanes that end, restart, are masked and go absent. */
class ExperienceTest {
  private static final int LANES = 3;
  private static final int SIZE = 5;
  private static final double DISCOUNT = 0.9;

  /** A step as it was played. Its reward is its number. */
  private record Step(
      int lane,
      boolean terminated,
      boolean truncated,
      boolean[] allowed,
      boolean[] nextAllowed,
      float[] action) {}

  private final List<Step> played = new ArrayList<>();
  private Kit kit;
  private Experience experience;

  private Seat seat(String text) {
    Seat seat =
        Seat.of(
            text + " hidden=7", new Spaces(Box.unbounded(2), Box.of(SIZE, -1, 1)), Seat.simd(), 1);
    kit = new Kit(seat);
    return seat;
  }

  private StochasticPolicy playStochastic(String options) {
    Seat seat = seat("ippo variant=modern " + options);
    return play(new StochasticPolicy(kit, seat), seat.choices().isEmpty());
  }

  private <P extends Policy> P play(P policy, boolean continuous) {
    experience = new Experience(kit, "replay", 1000, policy);
    Rng rng = Rng.of(3);
    for (Parameter parameter : policy.model().parameters()) {
      parameter.set(noise(rng, parameter.rows() * parameter.columns()));
    }
    // So many rows that the few below leave the statistics as they are.
    policy.standardiser.include(noise(rng, 1_000_000));
    boolean[] sitsOut = new boolean[LANES];
    for (int turn = 0; turn < 40; turn++) {
      int[] lanes = IntStream.range(0, LANES).filter(lane -> !sitsOut[lane]).toArray();
      Arrays.fill(sitsOut, false);
      int rows = lanes.length;
      if (rows == 0) {
        continue;
      }
      float[] seen = noise(rng, 2 * rows);
      boolean[] allowed = mask(rng, rows, continuous);
      boolean[] nextAllowed = mask(rng, rows, continuous);
      float[] actions = policy.act(new Turn(true, turn, lanes, seen), allowed);
      Transitions steps =
          new Transitions(
              lanes,
              seen,
              actions,
              new double[rows],
              noise(rng, 2 * rows),
              new boolean[rows],
              new boolean[rows]);
      for (int row = 0; row < rows; row++) {
        int ending = rng.nextInt(10);
        steps.rewards()[row] = played.size();
        steps.terminated()[row] = ending == 0;
        steps.truncated()[row] = ending == 1;
        sitsOut[lanes[row]] = ending < 2;
        int from = row * SIZE;
        played.add(
            new Step(
                lanes[row],
                ending == 0,
                ending == 1,
                Arrays.copyOfRange(allowed, from, from + SIZE),
                Arrays.copyOfRange(nextAllowed, from, from + SIZE),
                Arrays.copyOfRange(actions, from, from + SIZE)));
      }
      experience.add(steps, allowed, nextAllowed);
    }
    return policy;
  }

  @Test
  void aNextValueIsTheNextStepsOwnUnlessTheEpisodeOrTheRolloutEnds() {
    playStochastic("memory=none");
    float[] values = new float[played.size()];
    float[] asked = new float[played.size()];
    float[] expected = new float[played.size()];
    for (int step = 0; step < values.length; step++) {
      values[step] = step;
      asked[step] = -1 - step;
      Step now = played.get(step);
      expected[step] =
          IntStream.range(step + 1, values.length)
              .filter(later -> played.get(later).lane() == now.lane())
              .filter(later -> !now.terminated() && !now.truncated())
              .findFirst()
              .orElse(-1 - step);
    }

    assertThat(experience.nextValues(values, batch -> batch.gather(asked)))
        .containsExactly(expected);
  }

  private static boolean[] mask(Rng rng, int rows, boolean continuous) {
    boolean[] allowed = new boolean[rows * SIZE];
    for (int row = 0; row < rows; row++) {
      boolean present = rng.nextInt(5) > 0;
      for (int i = 0; i < SIZE; i++) {
        allowed[row * SIZE + i] = present && (continuous || rng.nextInt(3) > 0);
      }
    }
    return allowed;
  }

  private static float[] noise(Rng rng, int count) {
    float[] values = new float[count];
    for (int i = 0; i < count; i++) {
      values[i] = (float) rng.uniform(-0.7, 0.7);
    }
    return values;
  }

  /**
   * The definition: a weighted mean of n-step returns, the longest taking all weight that is left.
   */
  private double lambdaReturn(int first, float[] nextValues, double lambda, int horizon) {
    double rewards = 0;
    double result = 0;
    for (int n = 1, at = first; ; n++) {
      Step step = played.get(at);
      rewards += Math.pow(DISCOUNT, n - 1) * at;
      double nStep = rewards + (step.terminated() ? 0 : Math.pow(DISCOUNT, n) * nextValues[at]);
      at =
          IntStream.range(at + 1, played.size())
              .filter(i -> played.get(i).lane() == step.lane())
              .findFirst()
              .orElse(-1);
      if (at < 0 || n == horizon || step.terminated() || step.truncated()) {
        return result + Math.pow(lambda, n - 1) * nStep;
      }
      result += (1 - lambda) * Math.pow(lambda, n - 1) * nStep;
    }
  }

  @ParameterizedTest
  @CsvSource({"0,1000", "0.6,1000", "1,1000", "1,1", "1,3", "0.6,2"})
  void returnsAreAsDefined(double lambda, int horizon) {
    playStochastic("choices=5");
    float[] nextValues = noise(Rng.of(4), played.size());
    float[] returns = new float[played.size()];
    experience.forEach(
        100,
        batch ->
            batch.scatter(
                batch.returns(batch.gather(nextValues), DISCOUNT, lambda, horizon), returns));
    float[] whole = experience.returns(nextValues, DISCOUNT, lambda);
    for (int step = 0; step < played.size(); step++) {
      assertThat((double) returns[step])
          .isCloseTo(lambdaReturn(step, nextValues, lambda, horizon), within(1e-3));
      assertThat((double) whole[step])
          .isCloseTo(lambdaReturn(step, nextValues, lambda, 1000), within(1e-3));
    }
  }

  @Test
  void aReturnOfNoStepsIsRefused() {
    playStochastic("choices=5");
    Sequences batch = experience.sample(2, 3);
    assertThatIllegalArgumentException()
        .isThrownBy(() -> batch.returns(batch.notes(), DISCOUNT, 1, 0))
        .withMessageContaining("horizon");
  }

  @Test
  void aModelWithMemoryThatNeverStepsIsRefused() {
    Seat seat = seat("idqn choices=5 memory=gru");
    GreedyPolicy policy = new GreedyPolicy(kit, seat);
    Experience replay = new Experience(kit, "replay", 10, policy, policy.newModel("critic"));
    int[] lanes = {0};
    float[] seen = {1, 2};
    boolean[] allowed = new boolean[SIZE];
    float[] actions = policy.act(new Turn(true, 0, lanes, seen), allowed);
    Transitions steps =
        new Transitions(lanes, seen, actions, new double[1], seen, new boolean[1], new boolean[1]);
    assertThatIllegalStateException()
        .isThrownBy(() -> replay.add(steps, allowed, allowed))
        .withMessageContaining("must step");
  }

  /** So stored states, restarts within a sequence, masks and padding all agree with acting. */
  @ParameterizedTest
  @CsvSource({
    "choices=2+3,1",
    "choices=2+3 memory=gru,1",
    "choices=5 memory=gru,7",
    "memory=none,3",
    "memory=gru,100"
  })
  void aBatchGivesEachActionTheProbabilityThatItWasPlayedWith(String options, int length) {
    StochasticPolicy policy = playStochastic(options);
    float[] stored = new float[played.size()];
    float[] again = new float[played.size()];
    Arrays.fill(again, Float.NaN);
    experience.shuffle(
        length,
        3,
        batch -> {
          batch.scatter(batch.logProbabilities(), stored);
          batch.scatter(policy.likelihood(batch).logProbability(), again);
        });
    assertThat(again).containsExactly(stored, within(0.01f));
    assertThat(IntStream.range(0, stored.length).filter(i -> stored[i] < -0.1))
        .hasSizeGreaterThan(30);
  }

  @Test
  void aMeanLeavesOutThePadding() {
    playStochastic("choices=5");
    float[] numbers = new float[played.size()];
    IntStream.range(0, numbers.length).forEach(i -> numbers[i] = i);
    experience.shuffle(
        100,
        1,
        batch -> {
          assertThat(batch.rows()).isGreaterThan(numbers.length);
          assertThat(batch.mean(batch.gather(numbers).plus(1)).item())
              .isCloseTo((numbers.length + 1) / 2f, within(1e-3f));
        });
  }

  @Test
  void aUniformPolicyHasTheEntropyOfItsAllowedChoicesAndPlaysNoOther() {
    StochasticPolicy policy = playStochastic("choices=2+3");
    policy.parameters().forEach(each -> each.set(new float[each.rows() * each.columns()]));
    float[] entropies = new float[played.size()];
    experience.forEach(1, batch -> batch.scatter(policy.likelihood(batch).entropy(), entropies));
    for (int i = 0; i < entropies.length; i++) {
      Step step = played.get(i);
      double expected = 0;
      for (int[] group : new int[][] {{0, 2}, {2, 5}}) {
        long open = IntStream.range(group[0], group[1]).filter(j -> step.allowed()[j]).count();
        assertThat(IntStream.range(group[0], group[1]).filter(j -> step.action()[j] == 1))
            .hasSize(open > 0 ? 1 : 0)
            .allMatch(j -> step.allowed()[j]);
        expected += Math.log((double) Math.max(1, open));
      }
      assertThat((double) entropies[i]).isCloseTo(expected, within(1e-5));
    }
  }

  @Test
  void aDoubleTargetValuesThePolicysBestAllowedChoicesByTheOtherModel() {
    Seat seat = seat("idqn choices=2+3");
    GreedyPolicy policy = play(new GreedyPolicy(kit, seat), false);
    Model judge = policy.newModel("judge");
    makeConstant(policy.model(), 2, 1, 5, 4, 3, 0);
    float[] values = {10, 20, 30, 40, 50, -7};
    makeConstant(judge, values);
    float[] now = new float[played.size()];
    float[] next = new float[played.size()];
    experience.forEach(
        4,
        batch -> {
          batch.scatter(policy.value(judge, batch), now);
          batch.scatter(policy.nextValue(judge, batch), next);
        });
    for (int i = 0; i < now.length; i++) {
      Step step = played.get(i);
      IntStream first = IntStream.of(0, 1).filter(j -> step.nextAllowed()[j]).limit(1);
      IntStream second = IntStream.of(2, 3, 4).filter(j -> step.nextAllowed()[j]).limit(1);
      assertThat((double) next[i])
          .isEqualTo(
              IntStream.concat(first, second).mapToDouble(j -> values[j]).average().orElse(-7));
      assertThat((double) now[i])
          .isEqualTo(
              IntStream.range(0, SIZE)
                  .filter(j -> step.action()[j] == 1)
                  .mapToDouble(j -> values[j])
                  .average()
                  .orElse(-7));
    }
  }

  private static void makeConstant(Model model, float... outputs) {
    List<Parameter> parameters = model.parameters();
    parameters.forEach(each -> each.set(new float[each.rows() * each.columns()]));
    parameters.get(parameters.size() - 1).set(outputs);
  }

  @Test
  void unrollingOneStepLaterGivesTheNextStepsOutputs() {
    Model model = playStochastic("choices=5 memory=gru").model();
    Sequences batch = experience.sample(1, 30);
    int rows = batch.rows();
    Tensor seen = batch.observations();
    float[] shifted = new float[2 * rows];
    seen.sliceRows(1, rows).read(shifted);
    float[] now = new float[SIZE * rows];
    float[] next = new float[SIZE * rows];
    model.unroll(seen, batch).read(now);
    model.unrollNext(seen, kit.graph().input(shifted, rows, 2), batch).read(next);
    assertThat(rows).isGreaterThan(3);
    for (int row = 0; row + 1 < rows; row++) {
      boolean goesOn = batch.value(row, StepLayout.ENDING) == StepLayout.GOES_ON;
      assertThat(next[SIZE * row] == now[SIZE * (row + 1)]).isEqualTo(goesOn);
    }
  }

  @Test
  void aStandardiserHasItsFormula() {
    seat("idqn");
    Standardiser standardiser = new Standardiser(kit, "x", 2);
    standardiser.include(new float[] {8, 5});
    standardiser.include(new float[] {12, 5, 8, 5, 12, 5});
    float[] results = new float[4];
    standardiser.apply(kit.graph().input(new float[] {13, 6, -1e30f, 5}, 2, 2)).read(results);
    assertThat(results)
        .containsExactly(new float[] {(float) (3 / Math.sqrt(4.16)), 0, -10, 0}, within(1e-6f));
  }
}
