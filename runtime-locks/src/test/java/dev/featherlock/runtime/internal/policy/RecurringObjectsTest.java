package dev.featherlock.runtime.internal.policy;

import static org.assertj.core.api.Assertions.assertThat;

import dev.featherlock.runtime.internal.vm.Memory;
import dev.featherlock.runtime.internal.vm.ObjectHeader;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class RecurringObjectsTest {
  private final RecurringObjects site = new RecurringObjects();

  @Test
  void takingAnAddressLeavesAnObjectUnhashed() {
    Object lock = new Object();
    site.recurs(Memory.addressBits(lock));
    assertThat(ObjectHeader.isUnlockedAndUnhashed(lock)).isTrue();
  }

  @Test
  void anObjectRecursAtItsFourthSample() {
    assertThat(IntStream.range(0, 5).mapToObj(sample -> site.recurs(0x1230)))
        .containsExactly(false, false, false, true, true);
  }

  @Test
  void noneOfManyObjectsThatTakeTurnsRecurs() {
    for (int pass = 0; pass < 8; pass++) {
      assertThat(IntStream.rangeClosed(1, 2_000)).noneMatch(object -> site.recurs(16 * object));
    }
  }
}
