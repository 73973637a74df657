package mmq.internal.cli;

import java.io.UncheckedIOException;
import java.util.Set;
import mmq.core.InputException;
import mmq.core.UnavailableException;
import mmq.internal.io.LogFile;
import mmq.internal.text.Names;
import picocli.CommandLine;
import picocli.CommandLine.ExitCode;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.UnmatchedArgumentException;

/** Turns what went wrong into one line and an exit code. Stack traces go to a log. */
public final class Errors {
  private static final String LEARNER_OPTION = "--learner-option";

  private Errors() {}

  static int wrongUsage(ParameterException e, String[] unusedArgs) {
    CommandLine command = e.getCommandLine();
    String message = String.valueOf(e.getMessage());
    if (e instanceof UnmatchedArgumentException unmatched && !unmatched.getUnmatched().isEmpty()) {
      String typed = unmatched.getUnmatched().get(0);
      if (typed.startsWith("-")) {
        String flag = typed.split("=", 2)[0];
        message = unknownFlag(flag, command.getCommandSpec().optionsMap().keySet());
      } else if (!command.getSubcommands().isEmpty()) {
        message = Names.unknown("command", typed, command.getSubcommands().keySet());
      } else {
        message = "unexpected argument " + Names.quote(typed);
      }
    } else if (e.getCause() instanceof InputException cause) {
      message = String.valueOf(cause.getMessage());
    }
    return report(command, message, ExitCode.USAGE);
  }

  /** Other libraries make a flag of each option, so that is the likeliest thing to be meant. */
  private static String unknownFlag(String flag, Set<String> valid) {
    if (!valid.contains(LEARNER_OPTION) || !Names.meant(flag, valid).isEmpty()) {
      return Names.unknown("flag", flag, valid);
    }
    String option = flag.replaceFirst("^-+", "") + "=VALUE";
    return "unknown flag %s; an option of a learner is given as %s %s, and --help lists the flags"
        .formatted(Names.quote(flag), LEARNER_OPTION, Names.quote(option));
  }

  static int failed(Throwable e, CommandLine command) {
    String message = String.valueOf(e.getMessage());
    if (e instanceof InputException) {
      return report(command, message, ExitCode.USAGE);
    }
    if (!explainsItself(e)) {
      message = LogFile.temporary().fault(e.toString(), e);
    }
    return report(command, message, ExitCode.SOFTWARE);
  }

  /** Whether the message says all that a user needs, so that no stack trace is kept. */
  public static boolean explainsItself(Throwable e) {
    return e instanceof Failure
        || e instanceof UnavailableException
        || e instanceof UncheckedIOException
        || e instanceof InputException;
  }

  private static int report(CommandLine command, String message, int code) {
    command.getErr().println("mmq: " + Names.oneLine(message));
    return code;
  }
}
