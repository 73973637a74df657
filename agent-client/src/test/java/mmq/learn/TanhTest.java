package mmq.learn;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;

class TanhTest {
  @Test
  void isWithinAHairOfTheNearestFloatAtEveryScale() {
    double worstUlps = 0;
    for (int bits = 0; bits < Float.floatToIntBits(Float.MAX_VALUE); bits += 2003) {
      float x = Float.intBitsToFloat(bits);
      double exact = StrictMath.tanh(x);
      double miss = Math.max(Math.abs(Floats.tanh(x) - exact), Math.abs(Floats.tanh(-x) + exact));
      worstUlps = Math.max(worstUlps, miss / Math.ulp((float) exact));
    }
    assertThat(worstUlps).isLessThan(0.51);
  }

  @Test
  void keepsItsLimitsAndNaN() {
    assertThat(Floats.tanh(10)).isEqualTo(1);
    assertThat(Floats.tanh(Float.POSITIVE_INFINITY)).isEqualTo(1);
    assertThat(Floats.tanh(Float.NEGATIVE_INFINITY)).isEqualTo(-1);
    assertThat(Floats.tanh(Float.NaN)).isNaN();
  }
}
