package mmq.internal.lab.tasks;

import com.google.gson.GsonBuilder;
import java.io.PrintWriter;
import java.util.List;
import java.util.concurrent.Callable;
import mmq.internal.tasks.TaskCatalog;
import picocli.CommandLine.Command;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Spec;

/** {@code mmq tasks}. */
@Command(
    name = "tasks",
    description = "List the tasks, with their spaces and options.",
    footer = {
      "",
      "Spaces are those of the default options. To set an option:",
      "  mmq train --task cn-v1 --task-option agents=3"
    })
public final class TasksCommand implements Callable<Integer> {
  @Spec CommandSpec spec;

  @Option(names = "--json", description = "Print JSON, for programs.")
  boolean json;

  @Override
  public Integer call() {
    PrintWriter out = spec.commandLine().getOut();
    List<TaskListing> tasks = TaskCatalog.installed().all().stream().map(TaskListing::of).toList();
    if (json) {
      out.println(
          new GsonBuilder()
              .setPrettyPrinting()
              .disableHtmlEscaping()
              .create()
              .toJson(tasks.stream().map(TaskListing::json).toList()));
    } else {
      out.print(String.join("\n", tasks.stream().map(TaskListing::text).toList()));
      out.print("\n" + TaskListing.nuisancesText());
    }
    return 0;
  }
}
