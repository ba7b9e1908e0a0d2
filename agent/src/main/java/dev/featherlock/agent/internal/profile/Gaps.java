package dev.featherlock.agent.internal.profile;

import dev.featherlock.agent.internal.options.Log;
import dev.featherlock.runtime.internal.profile.Gap;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;

/**
 * Tells the user of each {@link Gap} that has been recorded: once in the log, and in each report.
 */
final class Gaps implements Runnable {
  private static final Gap[] ALL = Gap.values();

  private final Log log;
  private final Set<Gap> warned = ConcurrentHashMap.newKeySet();

  Gaps(Log log) {
    this.log = log;
  }

  /** Writes the warnings that are due. One that the heap has no room for stays due. */
  @Override
  public void run() {
    for (Gap gap : ALL) {
      boolean mine = false;
      try {
        String reason = gap.reason();
        mine = reason != null && warned.add(gap);
        if (mine) {
          String loss = lossOf(gap);
          log.warn(Character.toLowerCase(loss.charAt(0)) + loss.substring(1) + ": " + reason);
        }
      } catch (VirtualMachineError notNow) {
        if (mine) {
          warned.remove(gap);
        }
        return;
      }
    }
  }

  List<String> notes() {
    run();
    List<String> notes = new ArrayList<>();
    for (Gap gap : ALL) {
      String reason = gap.reason();
      if (reason != null) {
        notes.add(lossOf(gap) + ": " + reason + ".");
      }
    }
    return notes;
  }

  private static String lossOf(Gap gap) {
    return switch (gap) {
      case COUNTING -> "Some acquisitions and waits were not counted, for lack of heap or stack";
      case JDK_BLOCKS -> "Some waits at the JDK's synchronized blocks were not counted";
      case CONCURRENT_LOCKS -> "Waits for java.util.concurrent's locks may be missing";
      case SAMPLER -> "Sampling stopped for a time, so sampled figures and stacks may be missing";
      case MONITORS ->
          "Monitors are not sampled, so waits at methods that are still synchronized may be missing";
      case RECORDER ->
          "The flight recorder was missing, late or stopped, so some waits are sampled or counted late";
      case EVENTS -> "Recordings lack the event dev.featherlock.MonitorEnter";
      case ENDPOINT -> "The endpoint has failed";
      case BINDER -> "A Micrometer registry was not kept up to date";
    };
  }
}
