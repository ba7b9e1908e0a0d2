package dev.featherlock.runtime.internal.monitor;

import static dev.featherlock.runtime.internal.algorithm.LockAlgorithm.MISS;
import static dev.featherlock.runtime.internal.monitor.Modes.ALGORITHM;

import dev.featherlock.runtime.internal.algorithm.LockAlgorithm;
import dev.featherlock.runtime.internal.metrics.JdkBlocks;
import dev.featherlock.runtime.internal.metrics.Meter;
import dev.featherlock.runtime.internal.parking.Debts;
import dev.featherlock.runtime.internal.storage.Family;
import dev.featherlock.runtime.internal.storage.LockKind;
import dev.featherlock.runtime.internal.storage.Shortcut;
import dev.featherlock.runtime.internal.storage.Site;
import dev.featherlock.runtime.internal.storage.Sites;
import dev.featherlock.runtime.internal.vm.Carriers;
import dev.featherlock.runtime.internal.vm.Dice;
import dev.featherlock.runtime.internal.vm.Memory;
import dev.featherlock.runtime.internal.vm.StackRoom;
import java.lang.invoke.MethodHandle;
import java.lang.invoke.MethodHandleInfo;
import jdk.internal.vm.annotation.DontInline;
import jdk.internal.vm.annotation.ForceInline;
import jdk.internal.vm.annotation.Hidden;
import org.jspecify.annotations.Nullable;

/**
 * Everything that rewritten code calls. It names an empty subclass in {@code java.lang}, which
 * every module can read and every class loader delegates for.
 *
 * <p>A site that has a copy of its body for each lock does this:
 *
 * <pre>
 *   long token = enter(lock, SITE);
 *   if (token &lt; NESTED) token = enterSlowly(lock, SITE);
 *   if (token &lt; NESTED) {
 *     synchronized (lock) { if (confirm(lock, token, SITE)) { BODY; return; } }
 *     token = enterAfterAll(lock, SITE);
 *   }
 *   try { BODY } finally { if (!exit(lock, token, SITE)) exitSlowly(lock, token); }
 * </pre>
 *
 * Each branch is in the site's own bytecode, so it has a profile of its own, and the JIT compiles
 * only the side that this site uses. A site with one copy, which must use the JVM's monitor, does:
 *
 * <pre>
 *   int ticket = arrive(lock, SITE);
 *   synchronized (lock) { claim(lock, ticket, SITE); BODY }
 * </pre>
 */
public class Monitors {
  /** The internal name of the subclass that rewritten code names. */
  public static final String FACADE = "java/lang/FeatherlockMonitors";

  /** The static field through which a site reaches {@link Debts#NEXT}. The facade inherits it. */
  public static final String DEBTS = "DEBTS";

  protected Monitors() {}

  /** Whether a constructor need call {@link #birth}. The branch is its own, as is the profile. */
  @ForceInline
  @SuppressWarnings("NullAway") // A constructor's site has a family.
  public static boolean birthsAreOpen(int site) {
    return Sites.get(site).births.birthEpoch != 0;
  }

  /** The word for a constructor to store, or zero if its object starts on the JVM's monitor. */
  @ForceInline
  @SuppressWarnings("NullAway")
  public static long birth(int site) {
    return ALGORITHM.wordAtBirth(Sites.get(site).births);
  }

  /** Follows that store. Whoever gets hold of the object, even through a race, must see it. */
  @ForceInline
  public static void born() {
    Memory.UNSAFE.storeStoreFence();
  }

  /** The fast path. Returns a token for {@link #exit}, or a number below {@code NESTED}. */
  @ForceInline
  public static long enter(Object lock, int site) {
    Shortcut shortcut = Sites.get(site).shortcut;
    Object holder;
    return shortcut != null
            && !shortcut.rest.isResting()
            && (holder = shortcut.holder(lock)) != null
        ? ALGORITHM.tryEnter(holder, shortcut.family)
        : MISS;
  }

  /** In place of {@link #enter} while measuring. */
  @ForceInline
  public static long enterCounting(Object lock, int site) {
    Shortcut shortcut = Sites.get(site).shortcut;
    Object holder;
    return shortcut != null
            && !shortcut.rest.isResting()
            && (holder = shortcut.holder(lock)) != null
        ? Acquisitions.tryEnter(Sites.get(site), lock, holder, shortcut.family)
        : MISS;
  }

  /** Returns a token, or else a ticket for the JVM's monitor. */
  @ForceInline
  public static long enterSlowly(Object lock, int site) {
    Site at = Sites.get(site);
    if (Carriers.monitorWouldPin()) {
      return Acquisitions.ticketToClaim(at, lock);
    }
    Shortcut shortcut = at.shortcut;
    boolean resting = shortcut != null && shortcut.rest.isResting();
    if (resting && Dice.isDue()) {
      Acquisitions.sample(at, lock);
    }
    int ticket = Tickets.issue(at, lock, !resting);
    return ticket != Tickets.NONE ? ticket : Acquisitions.acquire(at, lock, false);
  }

  /** In place of {@link #enterSlowly} while measuring. It is long enough for C1 not to inline. */
  public static long enterSlowlyCounting(Object lock, int site) {
    Site at = Sites.get(site);
    long result = enterSlowly(lock, site);
    if (result < LockAlgorithm.NESTED && at.inApplication) {
      Meter.INSTANCE.arrivingAtJvmMonitor(at, lock, false);
    }
    return result;
  }

  /**
   * With the JVM's monitor held: whether it is still the object's lock. A thread that the monitor
   * pins has no other choice, and claims it.
   */
  @ForceInline
  public static boolean confirm(Object lock, long ticket, int site) {
    boolean confirmed = Tickets.confirm(Sites.get(site), lock, (int) ticket) || claimIfPinned(lock);
    if (Meter.ENABLED && confirmed) {
      Meter.INSTANCE.enteredJvmMonitor(Sites.get(site), lock);
    }
    return confirmed;
  }

  private static boolean claimIfPinned(Object lock) {
    if (Carriers.monitorWouldPin()) {
      claim(lock);
      return true;
    }
    return false;
  }

  /** Returns a token, after {@link #confirm} has failed and the monitor is released. */
  @DontInline
  public static long enterAfterAll(Object lock, int site) {
    return Acquisitions.acquireAfterAll(Sites.get(site), lock);
  }

  /** The fast way out. If this returns false, or throws, the lock is still held. */
  @ForceInline
  public static boolean exit(Object lock, long token, int site) {
    if (token < 0) {
      return true;
    }
    Shortcut shortcut = Sites.get(site).shortcut;
    Object holder;
    if (shortcut == null || (holder = shortcut.holder(lock)) == null) {
      return false;
    }
    return ALGORITHM.tryExit(holder, shortcut.family, token);
  }

  /** Releases any token. If this throws, the lock is still held. */
  @DontInline
  public static void exitSlowly(Object lock, long token) {
    Acquisitions.release(lock, token);
  }

  /**
   * Comes before a {@code monitorenter} that has no alternative. Returns a ticket for the claim.
   */
  @ForceInline
  public static int arrive(@Nullable Object lock, int site) {
    if (lock == null) {
      return Tickets.CERTAIN;
    }
    Site at = Sites.get(site);
    int ticket = Acquisitions.ticketToClaim(at, lock);
    if (Meter.ENABLED && at.inApplication) {
      boolean nested = Acquisitions.heldHolder(lock, at.kindOf(lock)) != null;
      Meter.INSTANCE.arrivingAtJvmMonitor(at, lock, nested);
    }
    return ticket;
  }

  /** With the JVM's monitor held: returns once that excludes every other thread. */
  @ForceInline
  public static void claim(Object lock, int ticket, int site) {
    Site at = Sites.get(site);
    if (!Tickets.confirm(at, lock, ticket)) {
      claim(lock);
    }
    if (Meter.ENABLED && at.inApplication) {
      Meter.INSTANCE.enteredJvmMonitor(at, lock);
    }
  }

  /** The claim of a method that has room for only four more bytes. */
  @DontInline
  public static void claim(Object lock) {
    LockKind kind = LockKind.nearest(lock.getClass());
    Object holder = kind.findHolder(lock);
    if (holder != null && Modes.isAlgorithms(holder, kind.family)) {
      StackRoom.require();
      HandBacks.fromInside(lock, holder, kind.family);
    }
  }

  /**
   * After an attach, begins a method that is still synchronized. Each exit calls {@link #leave}.
   */
  @ForceInline
  public static void entered(Object lock, int site) {
    Meter.INSTANCE.enteredSynchronizedMethod(Sites.get(site), lock);
  }

  /** While measuring, comes just before a {@code monitorenter} of the JDK's. */
  @ForceInline
  public static long startTiming(@Nullable Object lock) {
    return JdkBlocks.arriving(lock);
  }

  /** Comes just after it. */
  @ForceInline
  public static void stopTiming(Object lock, long started, int site) {
    JdkBlocks.entered(lock, started, site);
  }

  /** While measuring, comes just before a structured {@code monitorexit}. */
  @ForceInline
  public static void leave(Object lock, int site) {
    try {
      Site at = Sites.get(site);
      if (Meter.ENABLED && at.inApplication) {
        Meter.INSTANCE.leavingJvmMonitor(at, lock);
      }
    } catch (VirtualMachineError unreported) {
      // The meter copes with a lost exit.
    }
  }

  @Hidden
  public static void wait(Object lock) throws InterruptedException {
    WaitSets.await(lock, JvmWaits.NO_ARGUMENTS, 0, 0);
  }

  @Hidden
  public static void wait(Object lock, long millis) throws InterruptedException {
    WaitSets.await(lock, JvmWaits.MILLIS, millis, 0);
  }

  @Hidden
  public static void wait(Object lock, long millis, int nanos) throws InterruptedException {
    WaitSets.await(lock, JvmWaits.MILLIS_AND_NANOS, millis, nanos);
  }

  @Hidden
  public static void notify(Object lock) {
    WaitSets.signal(lock, false);
  }

  @Hidden
  public static void notifyAll(Object lock) {
    WaitSets.signal(lock, true);
  }

  @Hidden
  public static boolean holdsLock(@Nullable Object lock) {
    return (lock != null
            && Acquisitions.heldHolder(lock, LockKind.nearest(lock.getClass())) != null)
        || Thread.holdsLock(lock);
  }

  /**
   * Follows a call of {@code holdsLock} on some other class than Thread, which gave this answer.
   */
  public static boolean holdsLockOf(@Nullable Object lock, boolean answer, Class<?> owner) {
    return answer
        || (lock != null
            && Thread.class.isAssignableFrom(owner)
            && holdsLock(lock)
            && ReflectiveCalls.inheritsHoldsLock(owner));
  }

  /**
   * Follows a call of {@code clone()}. If that was Object's, it copied the lock state too.
   *
   * @param caller for {@code super.clone()}, the class that called it; null for a virtual call
   */
  public static void cloned(Object original, @Nullable Object copy, @Nullable Class<?> caller) {
    // Any other clone() may return an object whose lock is in use.
    if (copy == null || copy == original || copy.getClass() != original.getClass()) {
      return;
    }
    LockKind kind = LockKind.of(copy.getClass());
    if (kind.hasFields()) {
      Class<?> from = caller == null ? copy.getClass() : caller.getSuperclass();
      if (from != null && LockKind.of(from).inheritsObjectClone(from)) {
        Modes.reset(copy, kind.family);
      }
    }
  }

  /**
   * Follows the {@code ldc} of a method handle, and returns one of the same type to use instead.
   *
   * @param kind the constant's reference kind
   */
  public static MethodHandle loaded(MethodHandle constant, int kind, Class<?> owner, String name) {
    if (kind == MethodHandleInfo.REF_invokeStatic) {
      return ReflectiveCalls.foundStatic(constant, owner, name);
    }
    return kind == MethodHandleInfo.REF_invokeSpecial
        ? ReflectiveCalls.foundSpecial(constant, owner, name)
        : ReflectiveCalls.foundVirtual(constant, owner, name);
  }

  /** Sends a family back to the JVM for good: see {@link Modes#withdraw}. */
  public static void withdraw(Family family) {
    Modes.withdraw(family);
  }

  /**
   * The last resort, when code that locks could not be rewritten at all: see {@link Modes#retire}.
   */
  public static void retire() {
    Modes.retire();
  }
}
