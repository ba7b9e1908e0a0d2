package dev.featherlock.runtime.internal.monitor;

import static dev.featherlock.runtime.internal.algorithm.LockAlgorithm.MISS;
import static dev.featherlock.runtime.internal.monitor.Modes.ADAPTIVE;
import static dev.featherlock.runtime.internal.monitor.Modes.ALGORITHM;
import static dev.featherlock.runtime.internal.vm.Memory.UNSAFE;

import dev.featherlock.runtime.internal.algorithm.AdaptiveLock;
import dev.featherlock.runtime.internal.parking.DeferredUnlocks;
import dev.featherlock.runtime.internal.storage.Domain;
import dev.featherlock.runtime.internal.storage.InlineCache;
import dev.featherlock.runtime.internal.storage.LockedClass;
import dev.featherlock.runtime.internal.storage.Site;
import dev.featherlock.runtime.internal.storage.Sites;
import dev.featherlock.runtime.internal.vm.Carriers;
import dev.featherlock.runtime.internal.vm.Sampler;
import dev.featherlock.runtime.internal.vm.StackRoom;
import java.lang.invoke.MethodHandle;
import java.lang.invoke.MethodHandleInfo;
import jdk.internal.vm.annotation.DontInline;
import jdk.internal.vm.annotation.ForceInline;
import jdk.internal.vm.annotation.Hidden;
import org.jspecify.annotations.Nullable;

/**
 * Everything that rewritten code calls. That code names an empty subclass in {@code java.lang},
 * which every module can read and every class loader delegates for.
 *
 * <p>A <em>site</em> is one synchronized method or block. One that has a copy of its body for each
 * of the two locks does this:
 *
 * <pre>
 *   long token = enter(lock, SITE);
 *   if (token &lt; NESTED) token = enterSlowly(lock, SITE);
 *   if (token &lt; NESTED) {
 *     synchronized (lock) { if (checkGuard(lock, token, SITE)) { BODY; return; } }
 *     token = enterAfterFailedGuard(lock, SITE);
 *   }
 *   try { BODY } finally { if (!exit(lock, token, SITE)) exitSlowly(lock, token); }
 * </pre>
 *
 * Each branch is in the site's own bytecode, so it has a profile of its own, and the JIT compiles
 * only the side that this site uses. A site with one copy must use the JVM's monitor, and does
 * this:
 *
 * <pre>
 *   int guard = guardFor(lock, SITE);
 *   synchronized (lock) { enforceGuard(lock, guard, SITE); BODY }
 * </pre>
 */
public class Monitors {
  /** The internal name of the subclass that rewritten code names. */
  public static final String FACADE = "java/lang/FeatherlockMonitors";

  /**
   * The static field of that subclass through which a site reaches {@link DeferredUnlocks#NEXT}.
   */
  public static final String DEFERRED_UNLOCKS = "DEFERRED_UNLOCKS";

  protected Monitors() {}

  /** Whether a constructor should call {@link #wordAtAllocation}. It has its own branch profile. */
  @ForceInline
  @SuppressWarnings("NullAway") // A constructor's site has a domain.
  public static boolean reservesAtAllocation(int site) {
    return Sites.get(site).constructedDomain.allocationEpoch != 0;
  }

  /** The word for a constructor to store, or zero if its object starts on the JVM's monitor. */
  @ForceInline
  @SuppressWarnings("NullAway") // A constructor's site has a domain.
  public static long wordAtAllocation(int site) {
    return ADAPTIVE != null ? AdaptiveLock.wordAtAllocation(Sites.get(site).constructedDomain) : 0;
  }

  /** Follows that store. Whoever gets hold of the object, even through a race, must see it. */
  @ForceInline
  public static void publishWord() {
    UNSAFE.storeStoreFence();
  }

  /** The fast path. Returns a token for {@link #exit}, or a number below {@code NESTED}. */
  @ForceInline
  public static long enter(Object lock, int site) {
    InlineCache inlineCache = Sites.get(site).inlineCache;
    Object record;
    return inlineCache != null
            && !inlineCache.fastPath.isDisabled()
            && (record = inlineCache.recordOf(lock)) != null
        ? ALGORITHM.tryEnter(record, inlineCache.domain)
        : MISS;
  }

  /** The algorithm's fast path, for a subclass whose sites must tell the listener of it. */
  @ForceInline
  protected static long tryEnterAndReport(Site site, Object lock, Object record, Domain domain) {
    return SlowPath.tryEnter(site, lock, record, domain);
  }

  /** Returns a token, or else a mode guard with which to enter the JVM's monitor. */
  @ForceInline
  public static long enterSlowly(Object lock, int site) {
    Site at = Sites.get(site);
    if (Carriers.monitorWouldPin()) {
      return ModeGuards.forJvmMonitorOnly(at, lock);
    }
    InlineCache inlineCache = at.inlineCache;
    boolean fastPathDisabled = inlineCache != null && inlineCache.fastPath.isDisabled();
    if (fastPathDisabled && Sampler.isDue()) {
      sample(at, lock);
    }
    int guard = ModeGuards.choose(at, lock, !fastPathDisabled);
    return guard != ModeGuards.NONE ? guard : SlowPath.acquire(at, lock, false);
  }

  /** Lets the policy see an object at a site whose fast path is disabled. It acquires nothing. */
  @DontInline
  private static void sample(Site site, Object lock) {
    LockedClass lockedClass = site.classOf(lock);
    DeferredUnlocks.drain();
    if (SlowPath.updateMode(site, lock, lockedClass, false) != null) {
      // Sampler.isDue stays true until a roll, which updateMode makes only for other objects.
      Sampler.roll();
    }
  }

  /**
   * Called with the JVM's monitor held, and returns whether that is still the object's lock. A
   * virtual thread that the monitor pins can use no other lock, so it hands the object back.
   */
  @ForceInline
  public static boolean checkGuard(Object lock, long guard, int site) {
    return ModeGuards.check(Sites.get(site), lock, (int) guard) || enforceGuardIfPinned(lock);
  }

  private static boolean enforceGuardIfPinned(Object lock) {
    if (Carriers.monitorWouldPin()) {
      enforceGuard(lock);
      return true;
    }
    return false;
  }

  /** Returns a token, after {@link #checkGuard} has failed and the JVM's monitor is released. */
  @DontInline
  public static long enterAfterFailedGuard(Object lock, int site) {
    Site at = Sites.get(site);
    InlineCache inlineCache = at.inlineCache;
    if (inlineCache != null) {
      inlineCache.fastPath.noteFailedGuard();
    }
    return SlowPath.acquire(at, lock, true);
  }

  /** The fast path of a release. If this returns false, or throws, the lock is still held. */
  @ForceInline
  public static boolean exit(Object lock, long token, int site) {
    if (token < 0) {
      return true;
    }
    InlineCache inlineCache = Sites.get(site).inlineCache;
    Object record;
    if (inlineCache == null || (record = inlineCache.recordOf(lock)) == null) {
      return false;
    }
    return ALGORITHM.tryExit(record, inlineCache.domain, token);
  }

  /** Releases any token. If this throws, the lock is still held. */
  @DontInline
  public static void exitSlowly(Object lock, long token) {
    SlowPath.release(lock, token);
  }

  /** Comes before a {@code monitorenter} that has no alternative, and returns its mode guard. */
  @ForceInline
  public static int guardFor(@Nullable Object lock, int site) {
    return lock == null
        ? ModeGuards.NEVER_TAKEN_OVER
        : ModeGuards.forJvmMonitorOnly(Sites.get(site), lock);
  }

  /**
   * Called with the JVM's monitor held, and returns once that excludes every other thread. If the
   * object is taken over, this hands it back.
   */
  @ForceInline
  public static void enforceGuard(Object lock, int guard, int site) {
    if (!ModeGuards.check(Sites.get(site), lock, guard)) {
      enforceGuard(lock);
    }
  }

  /** The same for a method that has room for only four more bytes of code. */
  @DontInline
  public static void enforceGuard(Object lock) {
    LockedClass lockedClass = LockedClass.nearest(lock.getClass());
    Object record = lockedClass.findRecord(lock);
    if (record != null && Modes.usesAlgorithm(record, lockedClass.domain)) {
      StackRoom.require();
      HandBacks.fromInside(lock, record, lockedClass.domain);
    }
  }

  /** Whether the current thread holds the object by the algorithm's lock. */
  protected static boolean holdsAlgorithmLock(Site site, Object lock) {
    return Modes.heldRecord(lock, site.classOf(lock)) != null;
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
    return (lock != null && Modes.heldRecord(lock, LockedClass.nearest(lock.getClass())) != null)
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
    LockedClass lockedClass = LockedClass.of(copy.getClass());
    if (lockedClass.hasFields()) {
      Class<?> from = caller == null ? copy.getClass() : caller.getSuperclass();
      if (from != null && LockedClass.of(from).inheritsObjectClone(from)) {
        Modes.reset(copy, lockedClass.domain);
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

  /** Sends the domain's objects back to the JVM's monitor, permanently. */
  public static void withdraw(Domain domain) {
    Modes.withdraw(domain);
  }

  /**
   * Sends all objects back permanently. This is the last resort, if code could not be rewritten.
   */
  public static void withdrawAll() {
    Modes.withdrawAll();
  }
}
