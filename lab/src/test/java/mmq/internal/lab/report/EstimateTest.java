package mmq.internal.lab.report;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import org.junit.jupiter.api.Test;

/** The expected values are SciPy 1.17's: t.interval, trim_mean(0.25) and a percentile bootstrap. */
class EstimateTest {
  private static final double[] TWO = {19.62, 14.1};
  private static final double[] SEVEN = {-14.16, -22.7, -25.2, -60.41, -20.06, -21.85, -17.35};
  private static final double[] EIGHT = {
    -60.22, -18.11, -14.47, -17.35, -60.41, -20.06, -21.85, -14.16
  };

  @Test
  void theMeanHasStudentsInterval() {
    check(Estimate.mean(TWO), 16.86, -18.20912507184216, 51.92912507184216, 1e-9);
    check(Estimate.mean(EIGHT), -28.32875, -44.972493991616105, -11.68500600838389, 1e-9);
  }

  /** SciPy's ends are from 400,000 resamples. Ours, from 10,000, may be a neighbouring value. */
  @Test
  void theInterquartileMeanHasABootstrapInterval() {
    check(Estimate.interquartileMean(TWO), 16.86, 14.1, 19.62, 1e-9);
    check(Estimate.interquartileMean(SEVEN), -21.432, -37.756, -17.612, 0.3);
    check(Estimate.interquartileMean(EIGHT), -19.3425, -49.55, -15.8325, 0.3);
  }

  @Test
  void theBootstrapDependsOnTheValuesAlone() {
    double[] shuffled = {-17.35, -60.41, -14.16, -21.85, -22.7, -20.06, -25.2};
    assertThat(Estimate.interquartileMean(shuffled)).isEqualTo(Estimate.interquartileMean(SEVEN));
  }

  @Test
  void oneSeedHasNoInterval() {
    assertThat(Estimate.mean(new double[] {3}).hasInterval()).isFalse();
    assertThat(Estimate.interquartileMean(new double[] {3}).hasInterval()).isFalse();
  }

  private static void check(Estimate got, double value, double low, double high, double slack) {
    assertThat(got.value()).isCloseTo(value, within(1e-9));
    assertThat(got.low()).isCloseTo(low, within(slack));
    assertThat(got.high()).isCloseTo(high, within(slack));
  }
}
