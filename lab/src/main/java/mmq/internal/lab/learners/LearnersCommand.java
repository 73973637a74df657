package mmq.internal.lab.learners;

import com.google.gson.FieldNamingPolicy;
import com.google.gson.GsonBuilder;
import java.io.PrintWriter;
import java.util.List;
import java.util.concurrent.Callable;
import mmq.internal.learners.LearnerCatalog;
import mmq.internal.tasks.TaskCatalog;
import mmq.task.Task;
import picocli.CommandLine.Command;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Spec;

/** {@code mmq learners}. */
@Command(
    name = "learners",
    description = "List the learners, with their options.",
    footer = {
      "",
      "To choose a learner and set an option:",
      "  mmq train --learner mmq --learner-option samples=5"
    })
public final class LearnersCommand implements Callable<Integer> {
  @Spec CommandSpec spec;

  @Option(names = "--json", description = "Print JSON, for programs.")
  boolean json;

  @Override
  public Integer call() {
    List<String> tasks = TaskCatalog.installed().all().stream().map(Task::name).toList();
    List<LearnerListing> listings =
        LearnerCatalog.installed().all().stream()
            .map(learner -> LearnerListing.of(learner, tasks))
            .toList();
    PrintWriter out = spec.commandLine().getOut();
    if (json) {
      new GsonBuilder()
          .setPrettyPrinting()
          .disableHtmlEscaping()
          .setFieldNamingPolicy(FieldNamingPolicy.LOWER_CASE_WITH_UNDERSCORES)
          .create()
          .toJson(listings, out);
      out.println();
    } else {
      for (int i = 0; i < listings.size(); i++) {
        out.print((i == 0 ? "" : "\n") + listings.get(i).text(listings.subList(0, i)));
      }
    }
    return 0;
  }
}
