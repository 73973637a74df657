package mmq.internal.tasks.nuisance;

import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import mmq.core.Box;
import mmq.core.Options;
import mmq.core.Spaces;
import mmq.task.Scenario;
import mmq.task.Stage;
import mmq.task.World;

/** A scenario whose worlds have {@link Nuisances}. */
final class FlawedScenario implements Scenario {
  final Scenario plain;
  final Options options;
  final double rewardNoise;

  /** By seat. */
  final List<Encoding> encodings;

  private final List<Spaces> seats;

  FlawedScenario(Scenario plain, Options options, double rewardNoise) {
    this.plain = plain;
    this.options = options;
    this.rewardNoise = rewardNoise;
    int distractors = options.get(Nuisances.DISTRACTORS);
    boolean keepsBounds =
        Stream.of(Nuisances.OBSERVATION_NOISE, Nuisances.DISTRACTORS, Nuisances.ENCODING)
            .allMatch(option -> Nuisances.isOff(option, options));
    seats =
        keepsBounds
            ? plain.seats()
            : plain.seats().stream()
                .map(
                    seat ->
                        new Spaces(
                            Box.unbounded(seat.observation().size() + distractors), seat.action()))
                .toList();
    encodings =
        seats.stream()
            .map(seat -> new Encoding(options.get(Nuisances.ENCODING), seat.observation().size()))
            .toList();
  }

  @Override
  public List<Spaces> seats() {
    return seats;
  }

  @Override
  public World newWorld() {
    return new FlawedWorld(this);
  }

  @Override
  public List<Integer> choices(int seat) {
    return plain.choices(seat);
  }

  @Override
  public boolean paysOwnRewards() {
    return plain.paysOwnRewards();
  }

  @Override
  public int stateSize() {
    return plain.stateSize();
  }

  @Override
  public List<String> metrics() {
    return plain.metrics();
  }

  @Override
  public int episodeLength() {
    return plain.episodeLength();
  }

  @Override
  public Stage stage() {
    return plain.stage();
  }

  @Override
  public Map<String, String> versions() {
    return plain.versions();
  }

  @Override
  public boolean stepsQuickly() {
    return plain.stepsQuickly();
  }

  @Override
  public void close() {
    plain.close();
  }
}
