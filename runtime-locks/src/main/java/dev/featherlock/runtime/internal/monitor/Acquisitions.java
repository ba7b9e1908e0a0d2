package dev.featherlock.runtime.internal.monitor;

import static dev.featherlock.runtime.internal.algorithm.LockAlgorithm.MISS;
import static dev.featherlock.runtime.internal.algorithm.LockAlgorithm.NESTED;
import static dev.featherlock.runtime.internal.monitor.Modes.ALGORITHM;

import dev.featherlock.runtime.internal.metrics.BlockEvents;
import dev.featherlock.runtime.internal.metrics.Meter;
import dev.featherlock.runtime.internal.metrics.Path;
import dev.featherlock.runtime.internal.parking.Debts;
import dev.featherlock.runtime.internal.storage.Entry;
import dev.featherlock.runtime.internal.storage.Family;
import dev.featherlock.runtime.internal.storage.LockKind;
import dev.featherlock.runtime.internal.storage.Shortcut;
import dev.featherlock.runtime.internal.storage.Site;
import dev.featherlock.runtime.internal.vm.Carriers;
import dev.featherlock.runtime.internal.vm.Dice;
import dev.featherlock.runtime.internal.vm.ObjectHeader;
import dev.featherlock.runtime.internal.vm.StackRoom;
import java.util.Objects;
import java.util.function.Consumer;
import jdk.internal.vm.annotation.DontInline;
import jdk.internal.vm.annotation.ForceInline;
import org.jspecify.annotations.Nullable;

/** The slow path: all that a site may have to do to get an object's lock, and to let it go. */
final class Acquisitions {
  private static final boolean COUNTS_NESTING = ALGORITHM.countsNesting();
  private static final boolean ENTERS_ONLY_AGAIN = ALGORITHM.entersOnlyAgain();

  static {
    Debts.payWith(new Releaser());
  }

  private Acquisitions() {}

  /**
   * Gets the object's lock, unless that is the JVM's monitor.
   *
   * @param insisting whether the caller cannot use the JVM's monitor
   * @return a token, or a ticket
   */
  @DontInline
  static long acquire(Site site, Object lock, boolean insisting) {
    LockKind kind = site.kindOf(lock);
    Object holder = kind.findHolder(lock);
    long token = MISS;
    if (holder != null) {
      // The fast path, for an operand that the site has no shortcut to; then the next commonest.
      token = tryEnter(site, lock, holder, kind.family);
      if (token == MISS) {
        token = ALGORITHM.tryEnterSlowly(holder, kind.family);
        if (Meter.ENABLED && token != MISS && site.inApplication) {
          try {
            Meter.INSTANCE.acquired(site, lock, holder, kind.family, Path.ATOMIC);
          } catch (VirtualMachineError uncounted) {
            // The lock is held, so we must not throw.
          }
        }
      }
    }
    return token != MISS ? token : followMode(site, lock, kind, insisting);
  }

  /** Follows the object's mode until it is held, or is found to be on the JVM's monitor. */
  @DontInline
  private static long followMode(Site site, Object lock, LockKind kind, boolean insisting) {
    Family family = kind.family;
    while (true) {
      Debts.settle();

      // The object may be due to change locks. One that is with the JVM then stays there.
      Object holder = review(site, lock, kind.findHolder(lock), kind, insisting);
      if (holder == null) {
        return Tickets.of(kind);
      }
      Shortcut shortcut = site.shortcut;
      if (shortcut != null) {
        shortcut.rest.noteAlgorithm();
      }

      // The algorithm's lock, which must still be the object's lock once we have it.
      long token;
      Carriers.pin();
      try {
        token = acquireAlgorithms(site, lock, holder, family);
      } finally {
        try {
          Carriers.unpin();
        } catch (VirtualMachineError stillPinned) {
          // The lock may be held, so we must not throw.
        }
      }
      if (token != MISS) {
        return token;
      }
    }
  }

  /**
   * Moves the object to the lock that it should have.
   *
   * @return its holder if that is the algorithm, and null if it is the JVM's monitor
   */
  @ForceInline
  private static @Nullable Object review(
      Site site, Object lock, @Nullable Object holder, LockKind kind, boolean insisting) {
    Family family = kind.family;
    if (holder != null
        && (Modes.isLeaving(holder, family) || (!insisting && Heat.hasCooled(holder, family)))
        && ALGORITHM.holdCount(holder, family) == 0) {
      handBack(site, lock, holder, family);
    }
    if (holder != null && Modes.isAlgorithms(holder, family)) {
      return holder;
    }
    if (insisting || Heat.wants(site, lock, holder, kind)) {
      return takeOver(site, lock, kind, insisting);
    }
    Shortcut shortcut = site.shortcut;
    if (shortcut != null && (holder != null || family.entriesTakenOver != 0)) {
      shortcut.rest.noteJvmMonitor();
    }
    return null;
  }

  /**
   * The ticket for a thread that can use only the JVM's monitor. An object that is taken over is
   * handed back first, since inside the monitor the thread could only poll for it.
   */
  @ForceInline
  static int ticketToClaim(Site site, Object lock) {
    int ticket = Tickets.issue(site, lock, false);
    if (Tickets.seemsTakenOver(site, lock, ticket)) {
      handBackUnlessHeld(site, lock);
    }
    return ticket;
  }

  @DontInline
  private static void handBackUnlessHeld(Site site, Object lock) {
    LockKind kind = LockKind.nearest(lock.getClass());
    Object holder = kind.findHolder(lock);
    if (holder != null
        && Modes.isAlgorithms(holder, kind.family)
        && heldHolder(lock, kind) == null
        && (ObjectHeader.isUnlocked(lock) || !Thread.holdsLock(lock))) {
      handBack(site, lock, holder, kind.family);
    }
  }

  /** This waits for the algorithm's holder, if there is one. */
  private static void handBack(Site site, Object lock, Object holder, Family family) {
    StackRoom.require(Meter.ENABLED ? 2 : 1);
    Object blocking =
        Meter.ENABLED && site.inApplication && ALGORITHM.ownerId(holder, family) != 0
            ? Meter.INSTANCE.blocking(site, lock, holder, family, ALGORITHM)
            : null;
    try {
      HandBacks.fromOutside(lock, holder, family);
    } finally {
      if (site.inApplication) {
        Meter.INSTANCE.detoured(blocking);
      }
    }
  }

  /** This waits for the holder of the JVM's monitor, if there is one. */
  private static @Nullable Object takeOver(
      Site site, Object lock, LockKind kind, boolean insisting) {
    if (Meter.ENABLED && !ObjectHeader.isUnlocked(lock)) {
      Meter.INSTANCE.arrivingAtJvmMonitor(site, lock, false);
    }
    try {
      if (!insisting) {
        return Modes.tryTakeOver(lock, kind);
      }
      StackRoom.require();
      Object made = kind.holder(lock);
      Modes.takeOverNow(lock, made, kind);
      return made;
    } finally {
      Meter.INSTANCE.detoured(null);
    }
  }

  /** For a site that has found, inside the JVM's monitor, that the object is taken over. */
  static long acquireAfterAll(Site site, Object lock) {
    Meter.INSTANCE.turnedAway();
    Shortcut shortcut = site.shortcut;
    if (shortcut != null) {
      shortcut.rest.noteSurprise();
    }
    return acquire(site, lock, true);
  }

  /** A resting site's sample, which acquires nothing. */
  @DontInline
  static void sample(Site site, Object lock) {
    LockKind kind = site.kindOf(lock);
    Debts.settle();
    if (review(site, lock, kind.findHolder(lock), kind, false) != null) {
      // Heat has not seen this sample, so it is still due.
      Dice.roll();
    }
  }

  /** The algorithm's fast path, counted. C2 inlines it as hot, and C1 spares each site a copy. */
  static long tryEnter(Site site, Object lock, Object holder, Family family) {
    long token = ALGORITHM.tryEnter(holder, family);
    if (Meter.ENABLED && token != MISS && site.inApplication) {
      try {
        if (ENTERS_ONLY_AGAIN) {
          Meter.INSTANCE.acquiredAgain(site, lock, holder, family, ALGORITHM.pathOf(token));
        } else {
          Meter.INSTANCE.acquired(site, lock, holder, family, ALGORITHM.pathOf(token));
        }
      } catch (VirtualMachineError uncounted) {
        // The lock is held, so we must not throw.
      }
    }
    return token;
  }

  /** Waits for the lock if need be. Returns {@code MISS} if the caller has to start again. */
  @ForceInline
  private static long acquireAlgorithms(Site site, Object lock, Object holder, Family family) {
    int path = ALGORITHM.tryAcquire(holder, family);
    long blockedNanos = 0;
    if (path == Path.NONE) {
      if (COUNTS_NESTING && ALGORITHM.holdCount(holder, family) > 0) {
        // There is no heap to count this level, so the site remembers it.
        return NESTED;
      }
      if (!family.isTakenOver(holder)) {
        return MISS;
      }
      blockedNanos = contend(site, lock, holder, family);

      path = Path.CONTENDED;
    }
    long token = NESTED;
    if (path != Path.NESTED || COUNTS_NESTING) {
      // No call may come between the acquisition and the try: no handler of the site covers it yet.
      try {
        token = ALGORITHM.keepIfTakenOver(holder, family, path);
      } catch (VirtualMachineError overflow) {
        synchronized (Debts.NEXT) {
          try {
            throw overflow;
          } finally {
            @Nullable Object[] debt = Debts.NEXT[0];
            debt[Debts.LOCK] = holder;
            Debts.NEXT[0] = (Object[]) debt[Debts.LINK];
          }
        }
      }
    }
    if (Meter.ENABLED && token != MISS && site.inApplication) {
      try {
        long detours = Meter.INSTANCE.takeDetours();
        int served = detours > 0 ? Path.CONTENDED : path;
        Meter.INSTANCE.acquired(site, lock, holder, family, served);
        if (served == Path.CONTENDED) {
          Meter.INSTANCE.blocked(site, lock, blockedNanos + detours);
        }
      } catch (VirtualMachineError uncounted) {
        // The lock is held, so we must not throw.
      }
    }
    return token;
  }

  /** Waits for the lock. Returns how long, if that is measured. */
  @DontInline
  private static long contend(Site site, Object lock, Object holder, Family family) {
    StackRoom.require(Meter.ENABLED ? 2 : 1);
    BlockEvents recorder = BlockEvents.recorder;
    Object event = recorder == null ? null : recorder.begin(ALGORITHM.ownerId(holder, family));
    Object blocking =
        site.inApplication ? Meter.INSTANCE.blocking(site, lock, holder, family, ALGORITHM) : null;
    boolean acquired = false;
    long nanos = 0;
    try {
      Contention.acquire(holder, family);
      acquired = true;
    } finally {
      try {
        nanos = Math.max(0, Meter.INSTANCE.unblocked(blocking, acquired));
        if (recorder != null && event != null) {
          recorder.end(event, lock);
        }
      } catch (VirtualMachineError | RuntimeException | LinkageError unreported) {
        // The lock may be held, so we must not throw.
      }
    }
    return nanos;
  }

  /** Undoes the acquisition that returned the token. Throws only before it has any effect. */
  static void release(Object lock, long token) {
    if (token == NESTED) {
      return;
    }
    LockKind kind = LockKind.nearest(lock.getClass());
    Object holder = Objects.requireNonNull(kind.findHolder(lock));
    if (Meter.ENABLED) {
      long unused = Meter.INSTANCE.releasing(lock, holder, kind.family);
    }
    if (!ALGORITHM.tryExit(holder, kind.family, token)) {
      Debts.settle();
      ALGORITHM.release(holder, kind.family);
    }
  }

  /** The holder of the object's lock state, if the current thread holds the algorithm's lock. */
  static @Nullable Object heldHolder(Object lock, LockKind kind) {
    Object holder = kind.findHolder(lock);
    if (holder == null) {
      return null;
    }
    Debts.settle();
    return ALGORITHM.holdCount(holder, kind.family) > 0 ? holder : null;
  }

  private static final class Releaser implements Consumer<Object> {
    @Override
    public void accept(Object owed) {
      LockKind kind = LockKind.ofHolder(owed);
      Object holder = owed instanceof Entry ? owed : kind.findHolder(owed);
      ALGORITHM.release(Objects.requireNonNull(holder), kind.family);
    }
  }
}
