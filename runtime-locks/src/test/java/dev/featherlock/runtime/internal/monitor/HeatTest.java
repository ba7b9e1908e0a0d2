package dev.featherlock.runtime.internal.monitor;

import static org.assertj.core.api.Assertions.assertThat;

import dev.featherlock.runtime.internal.storage.LockKind;
import dev.featherlock.runtime.internal.storage.Site;
import dev.featherlock.runtime.internal.vm.Dice;
import dev.featherlock.runtime.internal.vm.ObjectHeader;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class HeatTest {
  private final Site site = new Site("Bank", "pay", 1, "java.lang.Object", null, true);

  @Test
  void samplingLeavesAnObjectUnhashed() {
    Object lock = new Object();
    Heat.recurs(site, lock);

    assertThat(ObjectHeader.isUnlockedAndUnhashed(lock)).isTrue();
  }

  @Test
  void anObjectThatASiteKeepsMeetingRecursThoughNotAtOnce() {
    Object busy = new Object();

    assertThat(Heat.recurs(site, busy)).isFalse();
    // More than enough, since a collection between two samples moves the object.
    assertThat(Stream.generate(() -> Heat.recurs(site, busy)).limit(20)).contains(true);
  }

  @Test
  void noneOfManyStripesRecurs() {
    List<Object> stripes = Stream.generate(Object::new).limit(2_000).toList();

    for (int pass = 0; pass < 8; pass++) {
      assertThat(stripes).noneMatch(stripe -> Heat.recurs(site, stripe));
    }
  }

  @Test
  void aCrowdedTableHasNoRoomUntilItsObjectsDie() {
    LockKind kind = LockKind.of(Cell.class);
    assertThat(Heat.hasRoom(kind)).isTrue();
    List<Cell> members = new ArrayList<>();
    for (int i = 0; i < 20_000; i++) {
      members.add(new Cell());
      kind.holder(members.get(i));
    }

    assertThat(Heat.hasRoom(kind)).isFalse();
    assertThat(kind.findHolder(members.get(0))).isNotNull();
    members.clear();
    System.gc();
    assertThat(IntStream.range(0, 100 * Dice.PERIOD))
        .anyMatch(acquisition -> Dice.roll() && Heat.hasRoom(kind));
  }

  private static final class Cell {}
}
