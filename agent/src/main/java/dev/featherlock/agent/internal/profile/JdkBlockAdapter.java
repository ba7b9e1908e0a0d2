package dev.featherlock.agent.internal.profile;

import dev.featherlock.runtime.internal.profile.JdkBlockTimer;
import dev.featherlock.runtime.internal.profile.Profile;
import dev.featherlock.runtime.internal.snapshot.BlockWait;
import dev.featherlock.runtime.internal.snapshot.Blocked;
import dev.featherlock.runtime.internal.snapshot.SiteCounts.Location;
import dev.featherlock.runtime.internal.storage.Sites;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/**
 * Counts the waits that the JDK's blocks have timed, each at the nearest frame of the application.
 * A wait that got no stack goes where the last one at its block and for its class went.
 */
final class JdkBlockAdapter implements WaitSource {
  private static final int MAX_PLACES = 4096;
  private static final StackTraceElement[] NO_STACK = {};

  /**
   * The place of the last wait, by block and label. It is empty if that wait was not the
   * application's.
   */
  private final Map<String, Optional<Location>> lastPlaces = new HashMap<>();

  @Override
  public synchronized List<Blocked> poll() {
    if (lastPlaces.size() > MAX_PLACES) {
      lastPlaces.clear();
    }
    for (BlockWait wait : JdkBlockTimer.collect()) {
      count(wait);
    }
    return List.of();
  }

  /** Records one wait, unless it was the agent's or the JDK's own. */
  synchronized void count(BlockWait wait) {
    String name = nameOfLock(wait);
    String key = wait.site() + ";" + name;
    StackTraceElement[] stack = stackOf(wait);
    if (stack.length > 0) {
      lastPlaces.put(key, placeOf(stack));
    }
    Optional<Location> place = lastPlaces.getOrDefault(key, Optional.of(Location.OTHER));
    if (place.isPresent()) {
      Profile.WAITS.recordObserved(name, place.get(), wait.nanos(), false, stack);
    }
  }

  /**
   * Names a lock as {@link MonitorWaits#nameOfLock} does, so that samples of the holder have the
   * same label.
   */
  private static String nameOfLock(BlockWait wait) {
    String lockingClass = Sites.get(wait.site()).className;
    if (wait.type() == Class.class) {
      return lockingClass + ".class";
    }
    return wait.type() == Object.class ? lockingClass : wait.type().getName();
  }

  /** Returns the wait's stack from the block's frame down, without the frames of the timer. */
  private static StackTraceElement[] stackOf(BlockWait wait) {
    Throwable taken = wait.stack();
    StackTraceElement[] stack = taken == null ? NO_STACK : taken.getStackTrace();
    int top = 0;
    while (top < stack.length && Frames.isAgents(stack[top])) {
      top++;
    }
    return Arrays.copyOfRange(stack, top, stack.length);
  }

  private static Optional<Location> placeOf(StackTraceElement[] stack) {
    return Frames.waitsForTheApplication(stack)
        ? Optional.of(Frames.locationOf(stack[Frames.nearestApplication(stack, 0)]))
        : Optional.empty();
  }
}
