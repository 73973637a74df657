package mmq.internal.lab.train;

import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import mmq.internal.cli.Lifeline;
import mmq.internal.lab.host.HostLog;
import mmq.internal.lab.host.HostProcess;
import mmq.internal.lab.host.HostSettings;
import mmq.internal.lab.process.Child;
import mmq.internal.lab.process.Self;
import mmq.internal.lab.process.Standby;
import mmq.internal.lab.process.WarmProcesses;
import mmq.internal.lab.python.LearnerProcess;
import mmq.internal.match.MatchSettings;
import mmq.internal.net.Backends;
import mmq.internal.run.HostedEnv;
import mmq.internal.run.RunFolder;
import mmq.internal.run.RunSettings;

/**
 * A process of a run, other than its server. A new kind of process is one more entry in {@link
 * #of}.
 *
 * @param name as messages call it
 * @param starter starts it, given the server's address, which is empty {@link When#AT_ONCE}
 */
record RunProcess(String name, When when, Starter starter) {
  /** The moment at which it is started. */
  enum When {
    /**
     * Beside the server, to save time. It reads the address from its input, once there is a match.
     */
    AT_ONCE,
    SERVER_LISTENS,
    /** For a user's program, which might otherwise take the seat of one of our agents. */
    AGENTS_ARE_SEATED
  }

  interface Starter {
    Child start(String name, String address, Child.Listener listener);
  }

  static List<RunProcess> of(RunFolder folder, RunSettings settings) {
    List<RunProcess> members = new ArrayList<>();
    for (int seat = 0; seat < settings.seats().size(); seat++) {
      if (settings.seats().get(seat).isOurs()) {
        members.add(agent(folder, settings, seat));
      }
    }
    ProgramSeat.of(folder, settings).forEach(program -> members.add(program.member()));
    HostedEnv.of(settings).ifPresent(env -> members.addAll(hosts(folder, settings, env)));
    return members;
  }

  private static List<RunProcess> hosts(RunFolder folder, RunSettings settings, HostedEnv env) {
    HostSettings hosting =
        HostSettings.of(
            settings.task(), settings.taskOptions(), settings.get(MatchSettings.DEADLINE_SECONDS));
    HostLog log = new HostLog(folder);
    Starter starter =
        (name, address, listener) -> HostProcess.start(name, env, hosting, address, log, listener);
    return IntStream.range(0, env.hosts())
        .mapToObj(
            i ->
                new RunProcess(
                    env.hosts() == 1 ? "the host" : "host " + i, When.SERVER_LISTENS, starter))
        .toList();
  }

  private static RunProcess agent(RunFolder folder, RunSettings settings, int seat) {
    return new RunProcess(
        "agent " + seat,
        When.AT_ONCE,
        (name, unusedAddress, listener) ->
            settings.seats().get(seat).pythonClass().isPresent()
                ? LearnerProcess.train(name, folder, settings, seat, listener)
                : mmq(
                    name,
                    List.of("agent", "--seat=" + seat, "--out=" + folder.path()),
                    Compilation.ofAgent(settings, seat),
                    // PyTorch would keep its memory, on a GPU too.
                    folder.readRecord().backend().equals(Backends.SIMD),
                    listener));
  }

  /**
   * Starts a supervised mmq command of a run.
   *
   * @param mayStay whether its process may serve later runs of a sweep
   */
  static Child mmq(
      String name,
      List<String> arguments,
      List<String> jvmOptions,
      boolean mayStay,
      Child.Listener listener) {
    List<String> words = new ArrayList<>(arguments);
    words.add(Lifeline.SUPERVISED);
    return mayStay && Standby.runs() > 0
        ? WarmProcesses.start(name, words, jvmOptions, Standby.runs(), RunProcess::plain, listener)
        : Child.start(name, plain(Self.child(words, jvmOptions)), listener);
  }

  /** A team's own server has no TLS, and is on loopback. */
  private static ProcessBuilder plain(ProcessBuilder builder) {
    builder.environment().remove("MMQ_TLS_CA");
    return builder;
  }
}
