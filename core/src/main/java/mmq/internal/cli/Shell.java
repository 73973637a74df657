package mmq.internal.cli;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.PrintWriter;
import java.util.List;
import picocli.CommandLine;
import picocli.CommandLine.Model.OptionSpec;

/** Runs a command, for each entry point: {@code mmq}, the server's and the agent's. */
public final class Shell {
  /** A program's commands, with results on {@code out} and progress on {@code err}. */
  public interface Program {
    int run(PrintWriter out, PrintWriter err, String... args);
  }

  private Shell() {}

  /** The whole of a {@code main} method. */
  public static void main(Program program, String[] args) {
    Lifeline.holdIfChild();
    PrintWriter out = new PrintWriter(System.out, true, UTF_8);
    if (List.of(args).contains(Lifeline.SUPERVISED)) {
      System.setOut(System.err); // What a task or learner prints must not mix with the progress.
    }
    System.exit(program.run(out, new PrintWriter(System.err, true, UTF_8), args));
  }

  /** The whole of a {@code main} method that has just one command. */
  public static void mainOf(Object command, String[] args) {
    CommandLine cli = new CommandLine(command);
    cli.getCommandSpec()
        .addOption(
            OptionSpec.builder("-h", "--help")
                .usageHelp(true)
                .description("Show this help.")
                .build());
    Program program = (out, err, words) -> run(cli, out, err, words);
    main(program, args);
  }

  /** Gives the exit code. */
  public static int run(CommandLine cli, PrintWriter out, PrintWriter err, String... args) {
    cli.setOut(out)
        .setErr(err)
        .setUsageHelpWidth(100)
        .setExpandAtFiles(false)
        .setParameterExceptionHandler(Errors::wrongUsage)
        .setExecutionExceptionHandler((e, command, unused) -> Errors.failed(e, command));
    try {
      return cli.execute(args);
    } catch (LinkageError | AssertionError | VirtualMachineError e) {
      return Errors.failed(e, cli);
    } finally {
      out.flush();
      err.flush();
    }
  }
}
