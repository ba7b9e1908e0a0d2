package dev.featherlock.it.launch;

import java.lang.management.ManagementFactory;

/** A class that finds out whose lock its instances have, once they are hot. */
public final class HotLock {
  private HotLock() {}

  /** Returns "agent" or "jvm". */
  static String custodian() {
    HotLock lock = new HotLock();
    for (int i = 0; i < 5_000; i++) {
      lock.jvmMonitorsHeld(false);
    }
    return lock.jvmMonitorsHeld(true) == 0 ? "agent" : "jvm";
  }

  private synchronized int jvmMonitorsHeld(boolean ask) {
    long[] self = {Thread.currentThread().getId()};
    return ask
        ? ManagementFactory.getThreadMXBean()
            .getThreadInfo(self, true, false)[0]
            .getLockedMonitors()
            .length
        : 0;
  }

  public static void main(String[] args) {
    System.out.println(custodian());
  }
}
