package mmq.internal.lab;

import java.io.PrintWriter;
import mmq.internal.cli.Product;
import mmq.internal.cli.Shell;
import mmq.internal.lab.process.Standby;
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
    Shell.main(
        Standby.runs() == 0 ? Main::run : (out, err, unused) -> Standby.serve(Main::run, out, err),
        args);
  }

  /** Runs one command, with results on {@code out} and progress on {@code err}; gives its code. */
  public static int run(PrintWriter out, PrintWriter err, String... args) {
    CommandLine cli = new CommandLine(new Main());
    cli.getCommandSpec().version("mmq " + Product.version());
    Commands.neededFor(args).forEach(cli::addSubcommand);
    return Shell.run(cli, out, err, args.length == 0 ? new String[] {"--help"} : args);
  }
}
