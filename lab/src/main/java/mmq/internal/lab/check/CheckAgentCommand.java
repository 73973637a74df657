package mmq.internal.lab.check;

import java.time.Duration;
import java.util.List;
import java.util.concurrent.Callable;
import mmq.core.InputException;
import mmq.core.Option;
import mmq.internal.run.HostedEnv;
import mmq.internal.serve.EnvFlags;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

/** {@code mmq check-agent}. */
@Command(
    name = "check-agent",
    description = "Check, rule by rule, that an agent program copes with the protocol.",
    showEndOfOptionsDelimiterInUsageHelp = true,
    footer = {
      "",
      "The program is run two or three times against a private server, whose address it gets as",
      "MMQ_SERVER and in place of {server} in its arguments. Exits 0 only if every rule passes.",
      "",
      "Examples:",
      "  mmq check-agent -- python my_agent.py",
      "  mmq check-agent --env my_env.py:make --seat 1 -- python my_agent.py",
      "  mmq check-agent -- mmq agent --server {server} --learner random"
    })
public final class CheckAgentCommand implements Callable<Integer> {
  private static final Option<Integer> TIMEOUT = Option.integer("timeout", 60, 1, 86_400, "");
  private static final Option<Integer> SEAT = Option.integer("seat", 0, 0, Integer.MAX_VALUE, "");

  @Spec CommandSpec spec;

  @CommandLine.Option(
      names = "--timeout",
      paramLabel = "SECONDS",
      description =
          "How long the program may take to start, or to answer. Default ${DEFAULT-VALUE}.")
  String timeout = TIMEOUT.defaultText();

  @Mixin EnvFlags env;

  @CommandLine.Option(
      names = "--seat",
      paramLabel = "N",
      description = "With --env, the seat left to the program; the others stand idle. Default: 0.")
  @Nullable String seat;

  @Parameters(arity = "1..*", paramLabel = "COMMAND", description = "The agent and its arguments.")
  List<String> command;

  @Override
  public Integer call() throws InterruptedException {
    int seconds = TIMEOUT.parse(timeout);
    Program program = new ChildProgram(command);
    HostedEnv hosted = env.resolve().orElse(null);
    if (hosted == null) {
      if (seat != null) {
        throw new InputException("--seat needs --env; the check's own task has one seat");
      }
      return check(program, Duration.ofSeconds(seconds), Stage.BUILT_IN);
    }
    int number = seat == null ? 0 : SEAT.parse(seat);
    try (HostedStage stage =
        HostedStage.start(
            hosted, env.taskOptions(), number, seconds, spec.commandLine().getErr()::println)) {
      return check(program, Duration.ofSeconds(seconds), stage);
    }
  }

  private int check(Program program, Duration patience, Stage stage) throws InterruptedException {
    Check check =
        Check.of(
            address -> {
              spec.commandLine().getErr().println("starting the agent against " + address);
              return program.launch(address);
            },
            patience,
            stage);
    check.report(spec.commandLine().getOut());
    return check.passedAll() ? 0 : 1;
  }
}
