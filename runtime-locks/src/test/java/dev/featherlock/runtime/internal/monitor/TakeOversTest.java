package dev.featherlock.runtime.internal.monitor;

import static org.assertj.core.api.Assertions.assertThat;

import dev.featherlock.runtime.internal.storage.LockedClass;
import dev.featherlock.runtime.internal.vm.Sampler;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class TakeOversTest {
  private static final class Cell {}

  @Test
  void aCrowdedTableHasNoRoomUntilItsObjectsDie() {
    LockedClass cells = LockedClass.of(Cell.class);
    assertThat(TakeOvers.hasRoomInTable(cells)).isTrue();
    List<Cell> members = new ArrayList<>();
    for (int i = 0; i < 20_000; i++) {
      members.add(new Cell());
      cells.recordOf(members.get(i));
    }
    assertThat(TakeOvers.hasRoomInTable(cells)).isFalse();
    assertThat(cells.findRecord(members.get(0))).isNotNull();

    members.clear();
    System.gc();
    assertThat(IntStream.range(0, 100 * Sampler.PERIOD))
        .anyMatch(acquisition -> Sampler.roll() && TakeOvers.hasRoomInTable(cells));
  }
}
