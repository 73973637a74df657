package mmq.internal.tasks.robot;

import java.util.List;
import mmq.core.Options;
import mmq.internal.mujoco.Simulation;

/** What differs between the MuJoCo tasks. */
interface Robot {
  /** The file among Gymnasium's models. */
  String modelFile();

  /** Each seat's joints, by name, in the order of its action. */
  List<List<String>> seats(Options options);

  /** For each limb, the joints that are attached to it. Those are each other's neighbours. */
  List<List<String>> limbs();

  /** How many values at the start of qpos are the horizontal position. */
  int horizontalPositions();

  /** How far forward the torso is, measured as Gymnasium does for this robot. */
  double progress(Simulation simulation);

  /** Gymnasium's v5 reward, given the forward speed and the sum of the squared controls. */
  double standardReward(Simulation simulation, double speed, double effort);

  default boolean terminated(Simulation simulation, Options options) {
    return false;
  }
}
