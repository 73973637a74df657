package example;

import java.util.Map;
import mmq.task.TaskContract;

/** Runs the contract check. In a project with a test framework, these calls would be a test. */
public final class CheckLift {
  private CheckLift() {}

  public static void main(String[] args) {
    TaskContract.check(new Lift(), Map.of());
    TaskContract.check(new Lift(), Map.of("max-tilt", "0.1", "episode-length", "50"));
    System.out.println("lift-v1 keeps the contract");
  }
}
