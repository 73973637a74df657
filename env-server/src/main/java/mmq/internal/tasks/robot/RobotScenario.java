package mmq.internal.tasks.robot;

import java.util.List;
import java.util.Map;
import mmq.core.Options;
import mmq.core.Spaces;
import mmq.internal.mujoco.Model;
import mmq.internal.mujoco.Mujoco;
import mmq.task.Scenario;
import mmq.task.Stage;
import mmq.task.Task;

/** One MuJoCo model, shared by the lanes of a match. */
final class RobotScenario implements Scenario {
  private final Robot robot;
  private final Options options;
  private final Model model;
  private final List<Seat> seats;

  RobotScenario(Robot robot, Options options) {
    this.robot = robot;
    this.options = options;
    model = new Model(Mujoco.bundledModel(robot.modelFile()));
    seats = robot.seats(options).stream().map(own -> new Seat(robot, model, own, options)).toList();
  }

  @Override
  public List<Spaces> seats() {
    return seats.stream().map(Seat::spaces).toList();
  }

  @Override
  public int episodeLength() {
    return options.get(Task.EPISODE_LENGTH);
  }

  @Override
  public RobotWorld newWorld() {
    return new RobotWorld(robot, model, seats, options);
  }

  @Override
  public Stage stage() {
    return SideView.STAGE;
  }

  @Override
  public Map<String, String> versions() {
    return Map.of("mujoco", Mujoco.version());
  }

  @Override
  public void close() {
    model.close();
  }
}
