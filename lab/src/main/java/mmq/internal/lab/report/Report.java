package mmq.internal.lab.report;

import static java.util.stream.Collectors.joining;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import mmq.core.InputException;

/**
 * What was found under some folders. Every table, figure and export is made from this.
 *
 * @param problems what is wrong with the runs' files; whatever reads more of them adds to it
 */
record Report(
    List<Group> groups,
    List<Panel> panels,
    Optional<Comparison> comparison,
    Colours colours,
    List<String> problems) {

  /** Throws an {@link InputException} if there is no run that can be read. */
  static Report of(List<Path> folders) {
    List<String> problems = new ArrayList<>();
    List<Group> groups = Groups.of(RunSearch.under(folders, problems::add), problems::add);
    if (groups.isEmpty()) {
      throw new InputException(
          "no run to report under "
              + folders.stream().map(Path::toString).collect(joining(", "))
              + (problems.isEmpty() ? ": a run's folder has a run.json" : "; " + problems.get(0)));
    }
    List<Panel> panels = Panel.of(groups);
    return new Report(groups, panels, Comparison.of(panels), new Colours(groups), problems);
  }

  /** What a reader must know before trusting the table. */
  List<String> cautions() {
    List<String> cautions = new ArrayList<>();
    for (Panel panel : panels) {
      for (Group group : panel.groups()) {
        if (group.poolsNamelessAgents()) {
          cautions.add(
              ("%s, %s: these runs' external agents gave no name, so mmq cannot tell them apart and"
                      + " treats them as one learner. Name each with join(learner=...) or --program.")
                  .formatted(panel.title(), group.label().learner()));
        }
      }
    }
    return cautions;
  }

  String plain() {
    return tables(Table::plain, scope -> "\n" + scope + "\n\n", "\n");
  }

  String markdown() {
    return tables(Table::markdown, scope -> "\n" + Table.markdownText(scope) + "\n\n", "\n");
  }

  String latex() {
    String gap = "\\par\\medskip\n";
    return cautions().stream().map(Latex::comment).collect(joining())
        + tables(Table::latex, scope -> gap + Latex.comment(scope), gap);
  }

  private String tables(Function<Table, String> format, Function<String, String> lead, String gap) {
    return format.apply(Table.ofReturns(groups))
        + comparison
            .map(
                across ->
                    lead.apply(across.scope())
                        + format.apply(Table.ofScores(across))
                        + gap
                        + format.apply(Table.ofPairs(across)))
            .orElse("");
  }
}
