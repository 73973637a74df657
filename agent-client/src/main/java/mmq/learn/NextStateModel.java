package mmq.learn;

import java.util.function.DoubleConsumer;
import mmq.core.Rng;

/** What may follow a state and one seat's action, given that the other seats act too. */
interface NextStateModel {
  /** One step towards the increments s′ − s of the given (s, a); reports the loss before it. */
  void fit(float[] stateActions, float[] increments, int rows, DoubleConsumer losses);

  /** Sets the distribution of each row's next state, and gives its bounds, which may cross. */
  void predict(float[] lower, float[] upper);

  /** Writes one next state for each row, from the last {@link #predict}, from {@code offset} on. */
  void draw(Rng rng, float[] nextStates, int offset);
}
