package dev.featherlock.runtime.internal.monitor;

import dev.featherlock.runtime.internal.storage.TableRecord;
import jdk.internal.vm.annotation.ForceInline;

/**
 * Counts the records in the side table that are taken over, by domain and by hash. That spares the
 * objects on the JVM's monitor a look-up in the table.
 *
 * <p>A record is added and removed under its object's JVM monitor. So a thread that holds this
 * monitor and reads a count of zero knows that the object is not taken over. A count that is too
 * high, as when an object dies taken over, costs only the look-up.
 */
final class TakenOverHashes {
  /** A count that has reached the largest byte stays there. */
  private static final byte[] BY_HASH = new byte[1 << 14];

  private TakenOverHashes() {}

  @ForceInline
  static boolean mayHave(int hash) {
    return BY_HASH[hash & (BY_HASH.length - 1)] != 0;
  }

  static synchronized void add(TableRecord record) {
    count(record, 1);
  }

  static synchronized void remove(TableRecord record) {
    count(record, -1);
  }

  private static void count(TableRecord record, int change) {
    record.lockedClass.domain.tableRecordsTakenOver += change;
    int slot = record.hash & (BY_HASH.length - 1);
    if (BY_HASH[slot] != Byte.MAX_VALUE) {
      BY_HASH[slot] = (byte) (BY_HASH[slot] + change);
    }
  }
}
