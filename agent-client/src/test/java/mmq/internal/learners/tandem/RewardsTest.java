package mmq.internal.learners.tandem;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import mmq.core.Rng;
import org.junit.jupiter.api.Test;

class RewardsTest {
  @Test
  void rareGainsAreShallowAndRarePenaltiesDeep() {
    // With probability p = 1/5, the depths are √(p / (1 − p)) and its inverse.
    assertThat(new Rewards(new float[] {3, 3, 3, 3, 9}).depth()).isCloseTo(0.5, within(1e-6));
    assertThat(new Rewards(new float[] {3, 3, 3, 3, -9}).depth()).isCloseTo(2, within(1e-6));
    assertThat(new Rewards(new float[] {3, 3}).depth()).isZero();
  }

  @Test
  void aSmallCostOfEffortLeavesAPlateauFlat() {
    Rng rng = Rng.of(1);
    float[] plateau = new float[1000], bell = new float[1000];
    for (int i = 0; i < plateau.length; i++) {
      bell[i] = (float) rng.gaussian();
      plateau[i] = (i % 10 == 0 ? -2 : -1) - 0.01f * (float) rng.nextDouble();
    }
    assertThat(new Rewards(plateau).flatness()).isEqualTo(0.9);
    assertThat(new Rewards(bell).flatness()).isBetween(0.15, 0.25);
  }

  @Test
  void onlyWhatLiesBelowTheMedianIsAPenaltyAndPenaltiesSumToNothing() {
    assertThat(new Rewards(new float[] {-8, 2, 2, 5, 100}).penalties())
        .containsExactly(8, -2, -2, -2, -2);
  }

  @Test
  void aSeatKeepsTheGainThatItForesawAndLosesMostOfTheOther() {
    Rewards rewards = new Rewards(new float[] {0, 0, 0, 0, 0, 0, 8, 8});

    float[] unforeseen = rewards.unforeseenGains(new float[] {8, 0, 2, 2, 2, 2, 4, 2});

    assertThat(unforeseen).containsExactly(0, 0, 0, 0, 0, 0, 0, 6.8f);
    assertThat(rewards.meanGain()).isEqualTo(2);
  }
}
