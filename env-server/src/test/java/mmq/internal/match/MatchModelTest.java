package mmq.internal.match;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowable;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.OptionalLong;
import mmq.internal.match.Table.Chair;
import net.jqwik.api.Arbitraries;
import net.jqwik.api.Arbitrary;
import net.jqwik.api.Combinators;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.Provide;
import net.jqwik.api.Tuple;

/** Drives a match with legal and illegal messages, beside a model that is only a few counters. */
class MatchModelTest {
  private static final String SETTINGS = "seats=3 stop=0.3 steps=8 final-episodes=2";
  private static final int SEATS = 3;

  enum Kind {
    ANSWER,
    OLD_TICK,
    UNSENT_TICK,
    TOO_LONG,
    NOT_FINITE,
    FROM_LOST_STREAM,
    JOIN,
    JOIN_AS_STRANGER,
    LEAVE
  }

  record Message(Kind kind, int seat) {}

  @Provide
  Arbitrary<List<Message>> messages() {
    Arbitrary<Kind> kinds =
        Arbitraries.frequencyOf(
            Tuple.of(4, Arbitraries.just(Kind.ANSWER)),
            Tuple.of(1, Arbitraries.just(Kind.JOIN)),
            Tuple.of(4, Arbitraries.of(Kind.class)));
    return Combinators.combine(kinds, Arbitraries.integers().between(0, SEATS - 1))
        .as(Message::new)
        .list()
        .ofMinSize(20)
        .ofMaxSize(400);
  }

  @Property(tries = 300, seed = "3")
  void noSequenceOfMessagesChangesTheResult(@ForAll("messages") List<Message> messages) {
    Table table = new Table();
    Chair clean = table.play(SETTINGS);
    Model model = new Model(table.create(SETTINGS), clean.ticks.size());
    messages.forEach(model::apply);
    while (!model.over()) {
      for (int seat = 0; seat < SEATS; seat++) {
        model.apply(new Message(Kind.JOIN, seat));
        model.apply(new Message(Kind.ANSWER, seat));
      }
    }
    assertThat(Table.evaluations(model.match)).isEqualTo(Table.evaluations(clean.match));
    assertThat(model.match.status().seats()).isEqualTo(clean.match.status().seats());
    assertThat(table.task.open).hasValue(0);
  }

  private static final class Model {
    final Match match;
    final int ticksInAll;
    final boolean[] taken = new boolean[SEATS];
    final boolean[] answered = new boolean[SEATS];
    final Chair[] connected = new Chair[SEATS];
    final List<Chair> lost = new ArrayList<>();
    int tick;

    Model(Match match, int ticksInAll) {
      this.match = match;
      this.ticksInAll = ticksInAll;
    }

    boolean over() {
      return tick > ticksInAll;
    }

    void apply(Message message) {
      int seat = message.seat();
      Chair chair = connected[seat];
      switch (message.kind()) {
        case JOIN -> join(seat);
        case JOIN_AS_STRANGER -> {
          if (taken[seat]) {
            Throwable thrown = catchThrowable(() -> match.join(request(seat, ""), new Chair()));
            assertThat(((Refusal) thrown).kind())
                .isEqualTo(over() ? Refusal.Kind.WRONG_STATE : Refusal.Kind.TAKEN);
          }
        }
        case LEAVE -> {
          if (chair != null) {
            match.leave(seat, chair);
            lost.add(chair);
            connected[seat] = null;
            taken[seat] = tick > 0;
          }
        }
        case FROM_LOST_STREAM -> {
          for (Chair old : lost) {
            match.answer(old.seat, old, tick, new float[] {1, 1});
            match.leave(old.seat, old);
          }
        }
        default -> {
          if (chair != null && !over()) {
            answer(message.kind(), chair);
          }
        }
      }
      check();
    }

    private static Join request(int seat, String key) {
      return new Join(OptionalLong.of(seat), key, "", Map.of(), List.of());
    }

    private void join(int seat) {
      Chair chair = new Chair();
      match.join(request(seat, "the key of seat number " + seat), chair);
      if (connected[seat] != null) {
        assertThat(connected[seat].displaced).isEqualTo(!over());
        lost.add(connected[seat]);
      }
      connected[seat] = chair;
      taken[seat] = true;
      if (tick == 0 && all(taken)) {
        tick = 1;
      }
    }

    private void answer(Kind kind, Chair chair) {
      float[] right = tick == 0 ? new float[0] : chair.actions();
      float[] wrong =
          new float[right.length + (kind == Kind.TOO_LONG || right.length == 0 ? 1 : 0)];
      Arrays.fill(wrong, 9);
      wrong[wrong.length - 1] = kind == Kind.NOT_FINITE ? Float.NaN : 9;
      long id = tick + (kind == Kind.UNSENT_TICK ? 1L : kind == Kind.OLD_TICK ? -1L : 0L);
      boolean owed = id == tick && tick > 0 && !answered[chair.seat];
      boolean refused = id < 1 || id > tick || (owed && kind != Kind.ANSWER);

      int before = chair.refusals.size();
      match.answer(chair.seat, chair, id, kind == Kind.ANSWER && owed ? right : wrong);
      assertThat(chair.refusals).hasSize(before + (refused ? 1 : 0));
      answered[chair.seat] |= owed && !refused;
      if (all(answered)) {
        Arrays.fill(answered, false);
        tick++;
      }
    }

    private void check() {
      MatchStatus status = match.status();
      assertThat(status.state().name())
          .isEqualTo(tick == 0 ? "WAITING" : over() ? "FINISHED" : "RUNNING");
      for (int seat = 0; seat < SEATS; seat++) {
        Chair chair = connected[seat];
        assertThat(status.seats().get(seat).taken()).isEqualTo(taken[seat]);
        assertThat(status.seats().get(seat).connected()).isEqualTo(chair != null && !over());
        if (chair != null && over()) {
          assertThat(chair.ending).isNotNull();
        } else if (chair != null) {
          assertThat(chair.ticks.isEmpty() ? 0 : chair.last().id()).isEqualTo(tick);
        }
      }
    }

    private static boolean all(boolean[] flags) {
      return flags[0] && flags[1] && flags[2];
    }
  }
}
