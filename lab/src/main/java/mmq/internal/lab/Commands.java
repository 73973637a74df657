package mmq.internal.lab;

import java.util.ArrayList;
import java.util.List;
import picocli.CommandLine.Command;

/**
 * The commands under {@code mmq}, in the order of the help. Each is a {@code Callable<Integer>}
 * that returns its exit code, or throws: {@link mmq.core.InputException} for wrong input, {@link
 * Failure} for anything else that it can explain.
 */
final class Commands {
  private static final List<String> ALL =
      List.of(
          "train.TrainCommand",
          "train.ResumeCommand",
          "train.EvaluateCommand",
          "sweep.SweepCommand",
          "report.ReportCommand",
          "serve.ServeCommand",
          "match.MatchCommand",
          "agent.AgentCommand",
          "check.CheckAgentCommand",
          "tasks.TasksCommand",
          "learners.LearnersCommand",
          "tasks.SimulateCommand",
          "prey.TrainPreyCommand");

  private Commands() {}

  /** Only the command that is asked for, if there is one: picocli takes a while over each. */
  static List<Class<?>> neededFor(String[] args) {
    List<Class<?>> all = new ArrayList<>();
    for (String name : ALL) {
      try {
        Class<?> type = Class.forName("mmq.internal.lab." + name);
        if (args.length > 0 && type.getAnnotation(Command.class).name().equals(args[0])) {
          return List.of(type);
        }
        all.add(type);
      } catch (ClassNotFoundException e) {
        // Not built yet.
      }
    }
    return all;
  }
}
