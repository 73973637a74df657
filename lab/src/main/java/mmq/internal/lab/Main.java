package mmq.internal.lab;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.PrintWriter;
import mmq.internal.lab.process.Lifeline;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.ScopeType;

/** The {@code mmq} command. */
@Command(
    name = "mmq",
    description = "Fully decentralised multi-agent reinforcement learning.",
    footer = {"", "Start with:  mmq train --task dg-v1 --steps 80000"},
    usageHelpWidth = 100,
    sortOptions = false)
public final class Main {
  @CommandLine.Option(
      names = {"-h", "--help"},
      usageHelp = true,
      scope = ScopeType.INHERIT,
      description = "Show this help.")
  boolean help;

  @CommandLine.Option(names = "--version", versionHelp = true, description = "Show the version.")
  boolean version;

  private Main() {}

  public static void main(String[] args) {
    Lifeline.holdIfChild();
    System.exit(
        run(
            new PrintWriter(System.out, true, UTF_8),
            new PrintWriter(System.err, true, UTF_8),
            args));
  }

  /** Runs one command, with results on {@code out} and progress on {@code err}; gives its code. */
  public static int run(PrintWriter out, PrintWriter err, String... args) {
    CommandLine cli = new CommandLine(new Main());
    cli.getCommandSpec().version("mmq " + Product.version());
    Commands.neededFor(args).forEach(cli::addSubcommand);
    cli.setOut(out)
        .setErr(err)
        .setUsageHelpWidth(100)
        .setExpandAtFiles(false)
        .setParameterExceptionHandler(Errors::wrongUsage)
        .setExecutionExceptionHandler(Errors::failed);
    int code = cli.execute(args.length == 0 ? new String[] {"--help"} : args);
    out.flush();
    err.flush();
    return code;
  }
}
