package mmq.internal.lab.team;

import java.util.ArrayList;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import mmq.agent.Learner;
import mmq.core.InputException;
import mmq.core.Option;
import mmq.internal.checkpoint.SavedSeat;
import mmq.internal.cli.KnownNames;
import mmq.internal.lab.saved.Origins;
import mmq.internal.learners.LearnerCatalog;
import mmq.internal.run.SeatRecord;

/** Works out who plays each seat, from the learners and options that a user names. */
public final class Teams {
  private Teams() {}

  /**
   * Checks a team against a task.
   *
   * @param learners one name for all seats, or one per seat; saved:RUN/agent-N is one too
   * @param learnerOptions each goes to every learner that has it, or, when written {@code
   *     LEARNER.KEY}, to that learner alone
   * @throws InputException if a name or value is wrong
   */
  public static List<SeatRecord> resolve(
      String task, int seats, List<String> learners, Map<String, String> learnerOptions) {
    if (learners.size() != 1 && learners.size() != seats) {
      throw new InputException(
          "%s has %d seats, so name 1 learner or %d, not %d"
              .formatted(task, seats, seats, learners.size()));
    }
    // A saved agent takes no options, so until it is looked up it passes for an open seat.
    List<String> names =
        learners.stream()
            .map(name -> SavedSeat.isNamedBy(name) ? SeatRecord.EXTERNAL : name)
            .toList();
    List<SeatRecord> team = new ArrayList<>(team(task, names, learnerOptions));
    for (int seat = 0; seat < team.size(); seat++) {
      if (SavedSeat.isNamedBy(learners.get(seat))) {
        team.set(seat, Origins.frozen(SavedSeat.find(learners.get(seat), System.err::println)));
      }
    }
    return team.size() == 1 ? Collections.nCopies(seats, team.get(0)) : team;
  }

  private static List<SeatRecord> team(String task, List<String> typed, Map<String, String> given) {
    LearnerCatalog catalog = LearnerCatalog.installed();
    List<String> valid = new ArrayList<>(catalog.all().stream().map(Learner::name).toList());
    valid.add(SeatRecord.EXTERNAL);
    List<String> names =
        typed.stream().map(name -> KnownNames.resolve("learner", name, valid)).toList();

    List<String> keys = new ArrayList<>();
    for (String name : names) {
      if (!name.equals(SeatRecord.EXTERNAL)) {
        for (Option<?> option : catalog.find(name).options(task)) {
          keys.add(option.name());
          keys.add(name + "." + option.name());
        }
      }
    }
    Map<String, String> checked = new LinkedHashMap<>();
    String kind = String.join(",", names.stream().distinct().toList()) + " option";
    given.forEach(
        (key, value) -> {
          if (checked.put(KnownNames.resolve(kind, key, keys), value) != null) {
            throw new InputException("learner option " + key + " is given twice");
          }
        });
    return names.stream()
        .map(
            name ->
                name.equals(SeatRecord.EXTERNAL)
                    ? new SeatRecord(name, Map.of())
                    : seat(catalog.find(name), task, checked))
        .toList();
  }

  private static SeatRecord seat(Learner learner, String task, Map<String, String> given) {
    Map<String, String> own = new LinkedHashMap<>();
    for (Option<?> option : learner.options(task)) {
      String value = given.get(learner.name() + "." + option.name());
      value = value == null ? given.get(option.name()) : value;
      if (value != null) {
        own.put(option.name(), value);
      }
    }
    return new SeatRecord(learner.name(), LearnerCatalog.options(learner, task, own).asText());
  }
}
