package dev.featherlock.runtime.internal.profile;

import dev.featherlock.runtime.internal.vm.Threads;
import jdk.internal.vm.annotation.ForceInline;

/**
 * The counters that one site uses for the locks of one class. Compiled code trusts the fields of a
 * record to be constant.
 */
record CachedCounters(ClassProfile type, SiteCounters counters, StripedCounters striped) {
  /**
   * The striped counters belong to the site's counters. Keeping them here saves a dependent load.
   */
  CachedCounters(ClassProfile type, SiteCounters counters) {
    this(type, counters, counters.striped);
  }

  /** Counts an acquisition by the current thread. */
  @ForceInline
  void count(int path, boolean handover) {
    long self = Threads.currentId();
    striped.increment(self, path);
    if (handover) {
      striped.increment(self, SiteCounters.HANDOVER);
    }
  }
}
