package dev.featherlock.agent.internal.profile;

import dev.featherlock.agent.internal.options.Log;
import dev.featherlock.instrumentation.internal.cache.RewriteCache;
import dev.featherlock.runtime.internal.profile.Gap;
import dev.featherlock.runtime.internal.profile.Profile;
import dev.featherlock.runtime.internal.vm.OwnWork;
import java.lang.instrument.ClassFileTransformer;
import java.lang.instrument.Instrumentation;
import java.lang.instrument.UnmodifiableClassException;
import java.security.PrivilegedAction;
import java.security.ProtectionDomain;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.locks.AbstractQueuedLongSynchronizer;
import java.util.concurrent.locks.AbstractQueuedSynchronizer;
import java.util.concurrent.locks.StampedLock;
import org.jspecify.annotations.Nullable;

/**
 * Puts the {@link LockAdvice} into the JDK's locks, and takes it out again.
 *
 * <p>The advised classes are cached, so most launches never load Byte Buddy. It is never loaded
 * inside the transformer either, since the JVM would not show the agent the JDK's classes that come
 * with it. A class that is not in the cache is set aside, advised outside, and transformed again.
 */
final class ConcurrentLockInstaller implements ClassFileTransformer, WaitSource {
  private static final List<Class<?>> ADVISED =
      List.of(
          AbstractQueuedSynchronizer.class,
          AbstractQueuedLongSynchronizer.class,
          StampedLock.class);

  private static final String SUBJECT = "lock advice";

  /** Each attempt stops the JVM for a moment, so the number of attempts is limited. */
  private static final int MAX_REPAIRS = 8;

  private static final long REPAIR_GAP_NANOS = 2_000_000_000;

  private final Instrumentation jvm;
  private final RewriteCache cache;
  private final Log log;
  private final Map<Class<?>, byte[]> setAside = new ConcurrentHashMap<>();
  private final Set<Class<?>> advised = ConcurrentHashMap.newKeySet();
  private volatile @Nullable Adviser adviser;

  // Guarded by this.
  private boolean added;
  private boolean restored;
  private int repairs;
  private long triedAtNanos;

  ConcurrentLockInstaller(Instrumentation jvm, RewriteCache cache, Log log) {
    this.log = log;
    this.jvm = jvm;
    this.cache = cache;
  }

  /** Whatever goes wrong is recorded as a gap. */
  synchronized void advise() {
    try {
      if (!added) {
        Profile.CONCURRENT_LOCKS.prepare(ConcurrentLockInstaller.class.getClassLoader());
        jvm.addTransformer(this, true);
        added = true;
      }
      if (setAside.isEmpty()) {
        retransform();
      }
      if (!setAside.isEmpty()) {
        loadAdviser();
        retransform();
      }
      if (advised.size() < ADVISED.size()) {
        Gap.CONCURRENT_LOCKS.record("the JVM did not show the agent their classes");
      }
    } catch (UnmodifiableClassException | RuntimeException | LinkageError | VirtualMachineError e) {
      advised.clear();
      Gap.CONCURRENT_LOCKS.record(e);
    }
    triedAtNanos = System.nanoTime();
  }

  /** Advises again if that has failed, or another agent's retransformation has undone it. */
  @Override
  public synchronized void maintain() {
    if (advised.size() < ADVISED.size()
        && !restored
        && repairs < MAX_REPAIRS
        && System.nanoTime() - triedAtNanos > REPAIR_GAP_NANOS) {
      repairs++;
      advise();
    }
  }

  @Override
  public synchronized void stop() {
    restored = true;
    jvm.removeTransformer(this);
    try {
      retransform();
    } catch (UnmodifiableClassException | RuntimeException e) {
      log.warn("the JDK's locks could not be restored: " + e);
    }
  }

  @Override
  public byte @Nullable [] transform(
      @Nullable ClassLoader loader,
      @Nullable String name,
      @Nullable Class<?> redefined,
      @Nullable ProtectionDomain domain,
      byte[] classFile) {
    if (redefined == null || !ADVISED.contains(redefined)) {
      return null;
    }
    boolean wasAdvised = advised.remove(redefined);
    try {
      byte[] result =
          OwnWork.run(
              new PrivilegedAction<byte @Nullable []>() {
                @Override
                public byte @Nullable [] run() {
                  return adviseIfReady(redefined, classFile);
                }
              });
      if (result != null) {
        advised.add(redefined);
      } else if (wasAdvised) {
        Gap.CONCURRENT_LOCKS.record("another agent changed their classes");
      }
      return result;
    } catch (RuntimeException | LinkageError | VirtualMachineError e) {
      // The JVM drops what a transformer throws.
      Gap.CONCURRENT_LOCKS.record(e);
      return null;
    }
  }

  private byte @Nullable [] adviseIfReady(Class<?> type, byte[] classFile) {
    byte[] kept = cache.find(SUBJECT, classFile);
    Adviser ready = adviser;
    if (kept == null && ready == null) {
      setAside.put(type, classFile.clone());
    }
    return kept != null || ready == null ? kept : advise(ready, type, classFile);
  }

  private void loadAdviser() {
    Adviser loaded = new Adviser();
    for (Map.Entry<Class<?>, byte[]> each : setAside.entrySet()) {
      byte[] unused = advise(loaded, each.getKey(), each.getValue());
    }
    adviser = loaded;
    setAside.clear();
  }

  /** A class that the advice does not fit is not cached, so that each launch warns of it. */
  private byte[] advise(Adviser ready, Class<?> type, byte[] classFile) {
    Adviser.Advised result = ready.advise(type, classFile);
    if (result.unmatched().isEmpty()) {
      cache.keep(SUBJECT, classFile, result.classFile(), 0);
    } else {
      Gap.CONCURRENT_LOCKS.record(
          "this JDK's "
              + type.getSimpleName()
              + " has no "
              + String.join(" or ", result.unmatched())
              + " that the advice matches");
    }
    return result.classFile();
  }

  private void retransform() throws UnmodifiableClassException {
    jvm.retransformClasses(ADVISED.toArray(new Class<?>[0]));
  }
}
