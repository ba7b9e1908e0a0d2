package dev.featherlock.runtime.internal.monitor;

import static org.assertj.core.api.Assertions.assertThat;

import dev.featherlock.runtime.internal.storage.LockedClass;
import org.junit.jupiter.api.Test;

class ModesTest {
  private static final class Gate {}

  /** The thread that gets zero polls often, so every take-over must have one. */
  @Test
  void requestsForAHandBackAreCountedFromEachTakeOver() {
    Gate gate = new Gate();
    LockedClass gates = LockedClass.of(Gate.class);
    Object record = gates.recordOf(gate);
    synchronized (gate) {
      for (int takeOvers = 0; takeOvers < 2; takeOvers++) {
        Modes.markTakenOver(gate, record, gates.domain);
        assertThat(Modes.requestHandBack(record, gates.domain, 7)).as("an earlier place").isZero();
        assertThat(Modes.requestHandBack(record, gates.domain, 0)).as("the next poll").isZero();
        assertThat(Modes.requestHandBack(record, gates.domain, Modes.NO_PLACE)).isOne();
        assertThat(Modes.usesAlgorithm(record, gates.domain)).isTrue();
        assertThat(gates.domain.isTakenOver(record)).isFalse();
        Modes.markHandedBack(gate, record, gates.domain, 1);
      }
    }
  }
}
