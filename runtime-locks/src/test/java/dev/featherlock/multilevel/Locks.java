package dev.featherlock.multilevel;

import static dev.featherlock.multilevel.LockMode.IS;
import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;

/** Steps that several tests share. */
final class Locks {
  private Locks() {}

  /** Uses a lock below the root until the current thread has a lane in its tree. */
  static void earnLane(MultiLevelLock descendant) {
    for (int i = 0; i < ThreadHolds.CALLS_BEFORE_ENROLLING; i++) {
      descendant.hold(IS).close();
    }
  }

  static void assertIdle(List<MultiLevelLock> locks) {
    for (MultiLevelLock lock : locks) {
      assertThat(lock.node.state()).as("state of %s", lock).isZero();
      assertThat(lock.toString()).endsWith("unlocked, waiting=0]");
    }
  }
}
