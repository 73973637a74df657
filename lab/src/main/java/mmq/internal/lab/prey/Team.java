package mmq.internal.lab.prey;

import java.util.List;
import mmq.agent.Transitions;
import mmq.agent.Turn;

/** Plays every seat of a match. */
interface Team {
  float[] act(int seat, Turn turn);

  /** Takes in one step of all lanes, as each seat saw it, in training and in evaluation. */
  void observe(List<Transitions> bySeat);
}
