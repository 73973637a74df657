package mmq.internal.tasks;

import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import mmq.core.Options;
import mmq.internal.cli.KnownNames;
import mmq.internal.io.Plugins;
import mmq.task.Task;

/** The tasks that can be asked for by name. Immutable. */
public final class TaskCatalog {
  private final List<Task> tasks;

  public TaskCatalog(List<? extends Task> tasks) {
    this.tasks = List.copyOf(tasks);
  }

  /** The built-in tasks and those of users' jars. */
  public static TaskCatalog installed() {
    return new TaskCatalog(List.copyOf(Plugins.load(Task.class, Task::name).values()));
  }

  /** These tasks, and then {@code more}. */
  public TaskCatalog with(List<Task> more) {
    return new TaskCatalog(Stream.concat(tasks.stream(), more.stream()).toList());
  }

  public List<Task> all() {
    return tasks;
  }

  /** The named task, or an {@link mmq.core.InputException} with the nearest valid name. */
  public Task find(String name) {
    List<String> names = tasks.stream().map(Task::name).toList();
    // The names of hosted tasks may differ in letter case alone.
    return tasks.get(
        names.indexOf(names.contains(name) ? name : KnownNames.resolve("task", name, names)));
  }

  /** Checks a user's options for a task, and fills in the defaults. */
  public static Options options(Task task, Map<String, String> given) {
    return Options.resolve("task " + task.name(), task.options(), given);
  }
}
