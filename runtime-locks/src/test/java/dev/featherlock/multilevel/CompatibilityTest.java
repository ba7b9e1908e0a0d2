package dev.featherlock.multilevel;

import static dev.featherlock.multilevel.LockMode.IS;
import static dev.featherlock.multilevel.LockMode.IX;
import static dev.featherlock.multilevel.LockMode.S;
import static dev.featherlock.multilevel.LockMode.X;
import static java.util.concurrent.TimeUnit.SECONDS;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import java.util.concurrent.Future;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

class CompatibilityTest extends TreeFixture {
  private final Model model = new Model(-1, 0, 1, 1, 0, 4);

  @ParameterizedTest
  @EnumSource
  void modesKnowTheMatrix(LockMode mode) {
    for (LockMode other : LockMode.values()) {
      assertThat(mode.isCompatibleWith(other)).isEqualTo(Model.compatible(mode, other));
    }
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void everyPairOfModesAndLevelsBetweenTwoThreads(boolean lanes) {
    useLanes(lanes);
    for (Model.Held held : everyHold(0)) {
      first.lock(all.get(held.node()), held.mode());
      model.holds.add(held);
      for (Model.Held wanted : everyHold(1)) {
        assertThat(second.canLock(all.get(wanted.node()), wanted.mode()))
            .as("%s against %s", wanted, held)
            .isEqualTo(model.admits(wanted));
      }
      model.holds.clear();
      first.unlock(all.get(held.node()), held.mode());
      Locks.assertIdle(all);
    }
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void eachConflictBlocksUntilTheRelease(boolean lanes) {
    useLanes(lanes);
    for (Model.Held held : everyHold(0)) {
      model.holds.add(held);
      for (Model.Held wanted : everyHold(1)) {
        if (!model.admits(wanted)) {
          MultiLevelLock lock = all.get(wanted.node());
          first.lock(all.get(held.node()), held.mode());
          Future<?> waiter =
              second.block(all.get(Math.min(held.node(), wanted.node())), lock, wanted.mode());
          first.unlock(all.get(held.node()), held.mode());
          Actor.result(waiter);
          second.unlock(lock, wanted.mode());
        }
      }
      model.holds.clear();
    }
    Locks.assertIdle(all);
  }

  @Test
  void ownHoldsNeverBlock() {
    for (Model.Held held : everyHold(0)) {
      for (Model.Held wanted : everyHold(0)) {
        all.get(held.node()).lock(held.mode());
        assertThat(all.get(wanted.node()).tryLock(wanted.mode())).isTrue();
        all.get(held.node()).unlock(held.mode());
        all.get(wanted.node()).unlock(wanted.mode());
      }
    }
    Locks.assertIdle(all);
  }

  @ParameterizedTest
  @ValueSource(longs = {1, 2, 3, 4})
  void randomHistoriesAgreeWithTheModel(long seed) {
    useLanes(seed % 2 == 0);
    Random random = new Random(seed);
    for (int step = 0; step < 1500; step++) {
      Model.Held hold =
          new Model.Held(random.nextInt(3), random.nextInt(6), Model.ORDER.get(random.nextInt(5)));
      if (random.nextInt(8) < model.holds.size()) {
        hold = model.holds.remove(random.nextInt(model.holds.size()));
        actors.get(hold.thread()).unlock(all.get(hold.node()), hold.mode());
      } else {
        attempt(hold, random.nextInt(8));
      }
      assertCounts(hold);
    }
  }

  private void attempt(Model.Held hold, int way) {
    Actor actor = actors.get(hold.thread());
    MultiLevelLock lock = all.get(hold.node());
    if (way == 0 && !model.holds.contains(hold)) {
      assertThatThrownBy(() -> actor.unlock(lock, hold.mode()))
          .isInstanceOf(IllegalMonitorStateException.class);
      return;
    }
    boolean locked =
        actor.call(
            () -> way < 4 ? lock.tryLock(hold.mode(), 0, SECONDS) : lock.tryLock(hold.mode()));
    assertThat(locked).as("%s with %s", hold, model.holds).isEqualTo(model.admits(hold));
    if (locked) {
      model.holds.add(hold);
    }
  }

  private void assertCounts(Model.Held last) {
    assertThat(actors.get(last.thread()).call(() -> all.get(last.node()).getHoldCount(last.mode())))
        .isEqualTo(Collections.frequency(model.holds, last));
    for (int node = 0; node < all.size(); node++) {
      for (LockMode mode : List.of(IS, IX, S, X)) {
        assertThat(all.get(node).getHolderCount(mode)).isEqualTo(model.holders(node, mode));
      }
    }
  }

  private List<Model.Held> everyHold(int thread) {
    return IntStream.range(0, all.size())
        .boxed()
        .flatMap(
            node ->
                Arrays.stream(LockMode.values()).map(mode -> new Model.Held(thread, node, mode)))
        .toList();
  }
}
