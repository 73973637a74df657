package mmq.internal.lab.check;

import java.time.Duration;
import java.util.List;
import java.util.concurrent.Callable;
import mmq.core.Option;
import picocli.CommandLine;
import picocli.CommandLine.Command;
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
      "  mmq check-agent -- mmq agent --server {server} --learner random"
    })
public final class CheckAgentCommand implements Callable<Integer> {
  private static final Option<Integer> TIMEOUT = Option.integer("timeout", 60, 1, 86_400, "");

  @Spec CommandSpec spec;

  @CommandLine.Option(
      names = "--timeout",
      paramLabel = "SECONDS",
      description =
          "How long the program may take to start, or to answer. Default ${DEFAULT-VALUE}.")
  String timeout = TIMEOUT.defaultText();

  @Parameters(arity = "1..*", paramLabel = "COMMAND", description = "The agent and its arguments.")
  List<String> command;

  @Override
  public Integer call() throws InterruptedException {
    Duration patience = Duration.ofSeconds(TIMEOUT.parse(timeout));
    Program program = new ChildProgram(command);
    Check check =
        Check.of(
            address -> {
              spec.commandLine().getErr().println("starting the agent against " + address);
              return program.launch(address);
            },
            patience);
    check.report(spec.commandLine().getOut());
    return check.passedAll() ? 0 : 1;
  }
}
