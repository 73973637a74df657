package mmq.internal.lab.team;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import mmq.core.InputException;
import mmq.internal.cli.KeyValues;
import mmq.internal.lab.process.CommandWords;
import mmq.internal.text.Names;
import picocli.CommandLine.Option;

/** The flag that makes learners of the user's programs. */
public final class ProgramFlags {
  @Option(
      names = "--program",
      paramLabel = "NAME=COMMAND",
      description =
          "Make a learner of a program, which is started once for each of its seats."
              + " Quotes in COMMAND group words; no shell reads it. May be repeated."
              + " Without --learner, the programs are the team.")
  List<String> given = new ArrayList<>();

  public Programs programs() {
    for (String flag : given) {
      if (!flag.matches("(?s)[^=]+=.*")) {
        throw new InputException(
            "--program takes NAME=COMMAND, as in 'mine=python my_agent.py', not "
                + Names.quote(flag));
      }
    }
    Map<String, List<String>> commands = new LinkedHashMap<>();
    KeyValues.parse("--program", given)
        .forEach((name, line) -> commands.put(name.strip(), CommandWords.split(line)));
    return new Programs(commands);
  }
}
