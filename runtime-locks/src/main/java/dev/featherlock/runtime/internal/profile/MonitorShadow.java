package dev.featherlock.runtime.internal.profile;

import static dev.featherlock.runtime.internal.vm.Memory.UNSAFE;

import dev.featherlock.runtime.internal.storage.Site;
import dev.featherlock.runtime.internal.storage.WeakTable;
import org.jspecify.annotations.Nullable;

/**
 * Shadows one object's JVM monitor, which tells neither who held it last nor whether a thread had
 * to wait for it. Only the monitor's holder writes here, so the monitor orders the writes.
 *
 * <p>An exit may go unreported. The monitor then seems held until the next thread has entered it.
 */
final class MonitorShadow extends WeakTable.Node<Object> {
  private static final long CHANGES = UNSAFE.objectFieldOffset(MonitorShadow.class, "changes");

  /** This grows whenever a thread gains or gives up the monitor, and is odd while one has it. */
  @SuppressWarnings("UnusedVariable") // It is accessed through CHANGES.
  private long changes;

  private int depth;

  /** The thread that made the last acquisition. Returning from a wait does not count as one. */
  long lastHolder;

  /** The thread that holds the monitor or held it last, and where it took it. */
  long holderId;

  @Nullable Site holdingSite;

  /** When a second thread first entered, by {@code System.nanoTime}; zero until then. */
  private long sharedSince;

  MonitorShadow(Object lock, long lastHolder) {
    super(lock);
    this.lastHolder = lastHolder;
  }

  static boolean isHeld(long changes) {
    return (changes & 1) != 0;
  }

  long changes() {
    // Pairs with the release in change: an arriving thread sees the holder's other fields as well.
    return UNSAFE.getLongAcquire(this, CHANGES);
  }

  /**
   * Whether no other thread has entered yet. The given one then need not read the clock as it
   * arrives: should it have to wait after all, it has waited {@link #sharedSince}.
   */
  boolean isPrivateTo(long self) {
    return lastHolder == self && sharedSince == 0;
  }

  /** Whether the given thread, which holds the monitor, had already entered it before. */
  boolean isHeldBy(long self) {
    return depth > 0 && lastHolder == self;
  }

  long sharedSince() {
    return sharedSince;
  }

  /** The given thread has entered. Returns whether another one made the previous acquisition. */
  boolean enter(Site site, long self, boolean nested) {
    if (nested && isHeld(changes())) {
      depth++;
      return false;
    }
    boolean afterAnother = lastHolder != self && lastHolder != 0;
    if (afterAnother && sharedSince == 0) {
      sharedSince = System.nanoTime() | 1;
    }
    lastHolder = self;
    resume(1, self, site);
    return afterAnother && !nested;
  }

  boolean isOutermost() {
    return depth == 1;
  }

  void leave() {
    if (depth > 0 && --depth == 0) {
      change(false);
    }
  }

  /** The holder is about to wait. Returns what to {@link #resume} with. */
  int suspend() {
    int held = depth;
    depth = 0;
    change(false);
    return held;
  }

  void resume(int held, long self, @Nullable Site site) {
    holderId = self;
    holdingSite = site;
    depth = held;
    change(held > 0);
  }

  private void change(boolean held) {
    long next = changes() + 1;
    // Pairs with the acquire in changes.
    UNSAFE.putLongRelease(this, CHANGES, isHeld(next) == held ? next : next + 1);
  }
}
