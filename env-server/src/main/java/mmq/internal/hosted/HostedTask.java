package mmq.internal.hosted;

import java.util.List;
import java.util.Map;
import mmq.core.Option;
import mmq.core.Options;
import mmq.core.Spaces;
import mmq.task.Scenario;
import mmq.task.Task;
import mmq.task.World;

/** A task whose lanes are stepped by {@code hosts}. */
public record HostedTask(Offer offer, Hosts hosts) implements Task {
  public static final Option<String> TEAM_REWARD =
      Option.choice(
          "team-reward",
          List.of("mean", "sum", "own"),
          "What each seat is given of the agents' rewards. With own, the score is their mean.");

  public static final Option<Integer> LENGTH =
      Option.integer(
          EPISODE_LENGTH.name(), 1000, 1, Offer.MAX_LENGTH, EPISODE_LENGTH.description());

  /** For checking settings where there is no server. It cannot be played. */
  public static HostedTask described(Offer offer) {
    return new HostedTask(offer, new Hosts());
  }

  @Override
  public String name() {
    return offer.task();
  }

  @Override
  public String summary() {
    return "An environment that a host offers.";
  }

  @Override
  public List<Option<?>> options() {
    return List.of(LENGTH.withDefault(offer.episodeLength()), TEAM_REWARD);
  }

  @Override
  public Configured configure(Options options) {
    return new Configured(offer, hosts, options.get(LENGTH), options.get(TEAM_REWARD));
  }

  /** It has no worlds, since a tick's lanes travel to their host together. */
  public record Configured(Offer offer, Hosts hosts, int episodeLength, String teamReward)
      implements Scenario {
    @Override
    public List<Spaces> seats() {
      return offer.seats().stream().map(TaskSeat::spaces).toList();
    }

    @Override
    public List<Integer> choices(int seat) {
      return offer.seats().get(seat).groups();
    }

    @Override
    public int stateSize() {
      return offer.stateSize();
    }

    @Override
    public Map<String, String> versions() {
      return offer.versions();
    }

    @Override
    public World newWorld() {
      throw new UnsupportedOperationException(offer.task() + " is played only by its hosts");
    }
  }
}
