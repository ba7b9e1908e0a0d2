package dev.featherlock.runtime.internal.profile;

import static dev.featherlock.runtime.internal.vm.Memory.UNSAFE;

import dev.featherlock.runtime.internal.snapshot.BlockWait;
import dev.featherlock.runtime.internal.vm.ObjectHeader;
import dev.featherlock.runtime.internal.vm.OwnStack;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import jdk.internal.vm.annotation.DontInline;
import jdk.internal.vm.annotation.ForceInline;
import org.jspecify.annotations.Nullable;

/**
 * Times the entries to the synchronized blocks of the JDK's own classes.
 *
 * <p>This runs inside any of those blocks, among them those of class loading and of the maps that
 * the profiler uses. So it takes no lock and calls nothing of the JDK that has a block. It only
 * puts the wait on a list, and the agent finds the application's frame when it collects the list.
 */
public final class JdkBlockTimer {
  private static final long UNTIMED = 0;

  /** Between two collections, this many waits get a stack. */
  private static final int STACKS = 32;

  /** A wait this long still gets a stack, up to a higher limit. */
  private static final long LONG_NANOS = 1_000_000;

  private static final int STACKS_FOR_LONG = 1024;

  /** Without its stack, a wait takes 64 bytes. */
  private static final int MAX_WAITS = 1 << 18;

  private static final String TOO_MANY = "more than " + MAX_WAITS + " were waiting to be counted";
  private static final long NEWEST = UNSAFE.objectFieldOffset(JdkBlockTimer.class, "newest");
  private static final JdkBlockTimer LIST = new JdkBlockTimer();

  private volatile @Nullable Node newest;

  /** A wait, with how many waits and stacks the list has up to here. */
  private record Node(BlockWait ended, int waits, int stacks, @Nullable Node older) {}

  private JdkBlockTimer() {}

  /** Comes before {@code monitorenter}. Returns what {@link #entered} needs. */
  @ForceInline
  public static long arriving(@Nullable Object lock) {
    return lock == null || ObjectHeader.isUnlocked(lock) ? UNTIMED : readClock(lock);
  }

  /** Comes after {@code monitorenter}. */
  @ForceInline
  public static void entered(Object lock, long arrival, int site) {
    if (arrival != UNTIMED) {
      try {
        recordIfSlow(lock, arrival, site);
      } catch (VirtualMachineError uncounted) {
        DroppedEvents.caught = uncounted;
      }
    }
  }

  /** Takes all waits off the list, and returns them with the oldest first. */
  public static List<BlockWait> collect() {
    List<BlockWait> all = new ArrayList<>();
    Node node = (Node) UNSAFE.getAndSetReference(LIST, NEWEST, null);
    for (; node != null; node = node.older()) {
      all.add(node.ended());
    }
    Collections.reverse(all);
    return all;
  }

  @DontInline
  private static long readClock(Object lock) {
    return Thread.holdsLock(lock) ? UNTIMED : System.nanoTime() | 1;
  }

  @DontInline
  private static void recordIfSlow(Object lock, long arrival, int site) {
    long nanos = System.nanoTime() - arrival;
    if (nanos < MonitorEntry.CONTENDED_NANOS) {
      return;
    }
    DroppedEvents.requireHeap();
    Node older = LIST.newest;
    if (older != null && older.waits() >= MAX_WAITS) {
      Gap.JDK_BLOCKS.record(TOO_MANY);
      return;
    }
    int stacks = older == null ? 0 : older.stacks();
    Throwable stack =
        stacks < (nanos < LONG_NANOS ? STACKS : STACKS_FOR_LONG) ? OwnStack.take() : null;
    BlockWait ended = new BlockWait(site, lock.getClass(), nanos, stack);
    Node node;
    do {
      older = LIST.newest;
      int added = stack == null ? 0 : 1;
      node =
          older == null
              ? new Node(ended, 1, added, null)
              : new Node(ended, older.waits() + 1, older.stacks() + added, older);
    } while (!UNSAFE.compareAndSetReference(LIST, NEWEST, older, node));
  }
}
