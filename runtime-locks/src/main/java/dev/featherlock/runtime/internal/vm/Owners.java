package dev.featherlock.runtime.internal.vm;

import static dev.featherlock.runtime.internal.vm.Memory.UNSAFE;

import dev.featherlock.runtime.internal.config.Settings;
import java.lang.ref.WeakReference;
import jdk.internal.vm.annotation.DontInline;
import jdk.internal.vm.annotation.ForceInline;
import org.jspecify.annotations.Nullable;

/** The threads that may hold reservations, by id. Finding one allocates nothing. */
public final class Owners {
  private static final int MIN_BUCKETS = 64;

  private static final @Nullable Owner[] RECENT = new Owner[1024];

  /** Caches the ids of threads that may hold reservations, each in the slot of its low bits. */
  private static final long[] MAY_RESERVE = new long[4096];

  /** A hash table by id that is read without allocating. This class's monitor guards it. */
  private static @Nullable Owner[] buckets = new Owner[MIN_BUCKETS];

  private static int size;

  static {
    // No thread has this id; a thread that is being attached has zero.
    MAY_RESERVE[0] = -1;
  }

  private Owners() {}

  /** An enrolled thread, held weakly so that a reservation never keeps a dead thread alive. */
  public static final class Owner extends WeakReference<Thread> {
    private final long id;
    private final boolean mayReserve;
    private @Nullable Owner next;

    /** How many epochs had ended, in all domains, when this thread last passed a handshake. */
    public volatile long stoppedAt;

    private Owner(Thread thread, long id, boolean mayReserve) {
      super(thread);
      this.id = id;
      this.mayReserve = mayReserve;
    }
  }

  /** Enrols the current thread, whose id is given. Returns whether it may hold reservations. */
  @ForceInline
  public static boolean enrol(long id) {
    return Handshake.SUPPORTED
        && (MAY_RESERVE[(int) id & (MAY_RESERVE.length - 1)] == id || enrolSlowly(id));
  }

  @DontInline
  private static boolean enrolSlowly(long id) {
    try {
      Owner owner = id == 0 ? null : find(id);
      if (owner == null && id != 0 && !Heap.wasFullLately()) {
        owner = enrolNew(id);
      }
      if (owner == null || !owner.mayReserve) {
        return false;
      }
      // A contender that sees this thread's reservation must find its owner.
      UNSAFE.fullFence();
    } catch (VirtualMachineError shortOfStack) {
      return false;
    }
    MAY_RESERVE[(int) id & (MAY_RESERVE.length - 1)] = id;
    return true;
  }

  private static @Nullable Owner enrolNew(long id) {
    Carriers.pin();
    try {
      Thread self = Thread.currentThread();
      boolean mayReserve = !Carriers.monitorWouldPin() && Settings.isInspectable(self.getClass());
      return add(new Owner(self, id, mayReserve));
    } catch (OutOfMemoryError full) {
      Heap.noteFull();
      return null;
    } finally {
      Carriers.unpin();
    }
  }

  private static synchronized Owner add(Owner owner) {
    if (size >= buckets.length) {
      dropCollected();
      resize(Math.max(MIN_BUCKETS, Integer.highestOneBit(size) << 2));
    }
    int bucket = (int) owner.id & (buckets.length - 1);
    owner.next = buckets[bucket];
    buckets[bucket] = owner;
    size++;
    RECENT[(int) owner.id & (RECENT.length - 1)] = owner;
    return owner;
  }

  private static void dropCollected() {
    for (int i = 0; i < buckets.length; i++) {
      Owner before = null;
      for (Owner at = buckets[i]; at != null; at = at.next) {
        if (!at.refersTo(null)) {
          before = at;
        } else if (before == null) {
          buckets[i] = at.next;
          size--;
        } else {
          before.next = at.next;
          size--;
        }
      }
    }
  }

  /** Rehashes the owners. It makes no call, so no error can leave an owner in neither table. */
  private static void resize(int length) {
    @Nullable Owner[] resized = new Owner[length];
    for (int i = 0; i < buckets.length; i++) {
      for (Owner moved; (moved = buckets[i]) != null; ) {
        int bucket = (int) moved.id & (length - 1);
        buckets[i] = moved.next;
        moved.next = resized[bucket];
        resized[bucket] = moved;
      }
    }
    buckets = resized;
  }

  /** The enrolled thread with this id, or null if it has been collected. */
  public static @Nullable Owner find(long id) {
    int slot = (int) id & (RECENT.length - 1);
    Owner owner = RECENT[slot];
    if (owner == null || owner.id != id) {
      Carriers.pin();
      try {
        owner = lookUp(id);
      } finally {
        Carriers.unpin();
      }
      RECENT[slot] = owner;
    }
    return owner;
  }

  private static synchronized @Nullable Owner lookUp(long id) {
    Owner owner = buckets[(int) id & (buckets.length - 1)];
    while (owner != null && owner.id != id) {
      owner = owner.next;
    }
    return owner;
  }
}
