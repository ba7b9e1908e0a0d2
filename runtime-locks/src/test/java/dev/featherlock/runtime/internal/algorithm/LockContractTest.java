package dev.featherlock.runtime.internal.algorithm;

import static org.assertj.core.api.Assertions.assertThat;

import dev.featherlock.runtime.internal.metrics.Path;
import dev.featherlock.runtime.internal.vm.Threads;
import java.lang.management.ManagementFactory;
import java.lang.ref.WeakReference;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.ThreadFactory;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.locks.LockSupport;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.condition.EnabledForJreRange;
import org.junit.jupiter.api.condition.JRE;
import org.junit.jupiter.params.ParameterizedClass;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

/** What {@link LockAlgorithm} promises, for every algorithm. */
@ParameterizedClass(name = "{0}")
@MethodSource("names")
@Timeout(value = 120, threadMode = Timeout.ThreadMode.SEPARATE_THREAD)
class LockContractTest {
  /** Deeper than any lock word can count. */
  private static final int DEEP = 300;

  private static final long STRESS_NANOS = 150_000_000;

  private final LockAlgorithm algorithm;
  private final DrivenLock lock;

  /** Guarded by the lock under test, and by nothing else. */
  private long guarded;

  LockContractTest(String name) {
    algorithm = Algorithms.named(name);
    lock = new DrivenLock(algorithm);
  }

  static List<String> names() {
    return Algorithms.names();
  }

  @Test
  void isHeldByItsHolderAlone() {
    assertThat(lock.holdCount()).isZero();
    assertThat(lock.lock()).isEqualTo(Path.ATOMIC);
    assertThat(lock.holdCount()).isOne();
    assertThat(Rival.call(lock::holdCount)).isZero();
    assertThat(Rival.call(lock::tryLock)).isEqualTo(Path.NONE);
    lock.unlock();
    assertThat(lock.holdCount()).isZero();
    assertThat(Rival.call(lock::tryLock)).isEqualTo(Path.ATOMIC);
  }

  @ParameterizedTest
  @ValueSource(booleans = {true, false})
  void nestsToAnyDepth(boolean firstLocker) {
    if (!firstLocker) {
      Rival.call(lock::touch);
    }
    nestAndUnwind(1);
    assertThat(Rival.call(lock::touch)).isEqualTo(Path.ATOMIC);
  }

  private void nestAndUnwind(int depth) {
    int expected = algorithm.countsNesting() ? depth : 1;
    int path =
        lock.holding(
            () -> {
              assertThat(lock.holdCount()).isEqualTo(expected);
              if (depth < DEEP) {
                nestAndUnwind(depth + 1);
              }
              assertThat(lock.holdCount()).isEqualTo(expected);
              if (depth == 1 || depth == DEEP) {
                assertThat(Rival.call(lock::tryLock)).isEqualTo(Path.NONE);
              }
            });
    assertThat(path == Path.NESTED).isEqualTo(depth > 1);
  }

  @Test
  void blocksRivalsUntilTheOutermostRelease() {
    lock.lock();
    List<Rival<Integer>> rivals = new ArrayList<>();
    for (int i = 0; i < 3; i++) {
      rivals.add(new Rival<>(lock::touch).blocked());
    }
    lock.nesting(DEEP, () -> {});
    rivals.forEach(Rival::blocked);
    lock.unlock();
    assertThat(rivals).extracting(Rival::result).containsOnly(Path.CONTENDED);
  }

  @Test
  void acquiresAsContendedALockThatHasBecomeFree() {
    lock.touch();
    algorithm.acquireContended(lock.holder, lock.family);
    assertThat(lock.holdCount()).isOne();
    lock.unlock();
    assertThat(Rival.call(lock::touch)).isEqualTo(Path.ATOMIC);
  }

  @Test
  void keepsAnInterruptPendingWhileBlocked() {
    lock.lock();
    Rival<Boolean> early =
        new Rival<>(
            () -> {
              Thread.currentThread().interrupt();
              return interruptedAfterLocking();
            });
    Rival<Boolean> late = new Rival<>(this::interruptedAfterLocking).blocked();
    late.thread.interrupt();
    early.blocked();
    late.blocked();
    lock.unlock();
    assertThat(early.result()).isTrue();
    assertThat(late.result()).isTrue();
  }

  private boolean interruptedAfterLocking() {
    lock.touch();
    return Thread.interrupted();
  }

  @Test
  void keepsTheThreadsPermitWhileBlocked() {
    lock.lock();
    Rival<Integer> rival =
        new Rival<>(
            () -> {
              LockSupport.unpark(Thread.currentThread());
              int path = lock.touch();
              LockSupport.park();
              return path;
            });
    rival.blocked();
    lock.unlock();
    assertThat(rival.result()).isEqualTo(Path.CONTENDED);
  }

  @ParameterizedTest
  @ValueSource(ints = {1, 2, DEEP})
  void canBeReleasedOnTheHoldersBehalf(int depth) {
    for (boolean wanted : new boolean[] {false, true}) {
      for (int i = 0; i < depth; i++) {
        lock.lock();
      }
      Rival<Integer> rival = wanted ? new Rival<>(lock::touch).blocked() : null;
      for (int owed = lock.holdCount(); owed > 0; owed--) {
        assertThat(lock.holdCount()).isEqualTo(owed);
        Rival.call(this::unlock);
      }
      assertThat(lock.holdCount()).isZero();
      if (wanted) {
        assertThat(rival.result()).isEqualTo(Path.CONTENDED);
      }
    }
  }

  private Void unlock() {
    lock.unlock();
    return null;
  }

  @Test
  void showsADeadlockToTheJvm() {
    DrivenLock second = new DrivenLock(algorithm);
    CountDownLatch bothHold = new CountDownLatch(2);
    Rival<Integer> one = new Rival<>(() -> lockBoth(lock, second, bothHold));
    Rival<Integer> other = new Rival<>(() -> lockBoth(second, lock, bothHold));
    Rival.await("a deadlock", () -> isDeadlocked(one.thread) && isDeadlocked(other.thread));
    // Each thread then finds the lock that it wants released on the other's behalf.
    lock.unlock();
    second.unlock();
    assertThat(List.of(one.result(), other.result())).containsOnly(Path.CONTENDED);
  }

  private static int lockBoth(DrivenLock first, DrivenLock second, CountDownLatch bothHold)
      throws InterruptedException {
    first.lock();
    bothHold.countDown();
    bothHold.await();
    return second.touch();
  }

  private static boolean isDeadlocked(Thread thread) {
    long[] ids = ManagementFactory.getThreadMXBean().findDeadlockedThreads();
    return ids != null && Arrays.stream(ids).anyMatch(id -> id == Threads.idOf(thread));
  }

  @Test
  void excludesUnderContention() {
    contend(Rival.PLATFORM, Rival.PLATFORM, Rival.PLATFORM, Rival.PLATFORM);
  }

  @Test
  void excludesThreadsWithTheLargestIds() {
    contend(Rival.LARGE_ID, Rival.PLATFORM, Rival.LARGE_ID);
  }

  @Test
  void nestsInAThreadWithALargeId() {
    new Rival<>(
            Rival.LARGE_ID,
            () -> {
              nestAndUnwind(1);
              return null;
            })
        .result();
    assertThat(lock.touch()).isEqualTo(Path.ATOMIC);
  }

  @Test
  @EnabledForJreRange(min = JRE.JAVA_21)
  void excludesVirtualThreads() throws Exception {
    contend(Rival.virtual(), Rival.virtual(), Rival.virtual(), Rival.PLATFORM);
  }

  @Test
  @EnabledForJreRange(min = JRE.JAVA_21)
  void doesNotPinBlockedVirtualThreads() throws Exception {
    lock.lock();
    List<Rival<Integer>> rivals = new ArrayList<>();
    for (int i = 0; i < Runtime.getRuntime().availableProcessors() + 2; i++) {
      rivals.add(new Rival<>(Rival.virtual(), lock::touch).blocked());
    }
    lock.unlock();
    assertThat(rivals).extracting(Rival::result).containsOnly(Path.CONTENDED);
  }

  private void contend(ThreadFactory... factories) {
    CountDownLatch ready = new CountDownLatch(factories.length);
    List<Rival<Long>> rivals = new ArrayList<>();
    for (ThreadFactory factory : factories) {
      rivals.add(new Rival<>(factory, () -> increment(ready)));
    }
    long increments = rivals.stream().mapToLong(Rival::result).sum();
    assertThat(guarded).isEqualTo(increments);
  }

  private long increment(CountDownLatch ready) throws InterruptedException {
    ready.countDown();
    ready.await();
    long done = 0;
    for (long start = System.nanoTime(); System.nanoTime() - start < STRESS_NANOS; ) {
      for (int i = 0; i < 100; i++, done++) {
        lock.nesting(i == 0 ? DEEP : 1 + i % 2, () -> guarded++);
      }
    }
    return done;
  }

  /** Most transitions happen once in a lock's life, so this races through many young locks. */
  @Test
  void excludesARivalThatArrivesWhileTheFirstLockerIsBusy() {
    DrivenLock[] locks = new DrivenLock[3_000];
    Arrays.setAll(locks, i -> DrivenLock.inFields(algorithm));
    long[] counts = new long[locks.length];
    AtomicInteger ready = new AtomicInteger(-1);
    AtomicInteger visited = new AtomicInteger(-1);
    Rival<Long> rival = new Rival<>(() -> visit(locks, counts, ready, visited));
    long increments = 0;
    long start = System.nanoTime();
    for (int i = 0; i < locks.length && System.nanoTime() - start < 4 * STRESS_NANOS; i++) {
      DrivenLock busy = locks[i];
      for (int n = 0; visited.get() < i && !rival.isDone(); n++, increments++) {
        increment(busy, counts, i);
        if (n == 16) {
          ready.set(i);
        }
      }
    }
    ready.set(Integer.MAX_VALUE);
    increments += rival.result();
    assertThat(Arrays.stream(counts).sum()).isEqualTo(increments);
  }

  private static long visit(
      DrivenLock[] locks, long[] counts, AtomicInteger ready, AtomicInteger visited) {
    long increments = 0;
    for (int i = 0; i < locks.length; i++) {
      while (ready.get() < i) {
        Thread.onSpinWait();
      }
      for (int n = 0; n < 20; n++, increments++) {
        increment(locks[i], counts, i);
      }
      visited.set(i);
    }
    return increments;
  }

  private static void increment(DrivenLock lock, long[] counts, int index) {
    lock.holding(
        () -> {
          long count = counts[index];
          Thread.onSpinWait();
          counts[index] = count + 1;
        });
  }

  @Test
  void keepsNeitherTheObjectNorADeadThreadAlive() throws InterruptedException {
    WeakReference<Thread> thread = threadThatBlockedOnTheLock();
    WeakReference<Object> object = objectThatWasContendedAndDeeplyNested();
    Rival.await(
        "collection",
        () -> {
          System.gc();
          return thread.refersTo(null) && object.refersTo(null);
        });
    assertThat(lock.touch()).isNotEqualTo(Path.CONTENDED);
  }

  private WeakReference<Thread> threadThatBlockedOnTheLock() throws InterruptedException {
    return new WeakReference<>(contendOnce(lock));
  }

  private WeakReference<Object> objectThatWasContendedAndDeeplyNested()
      throws InterruptedException {
    DrivenLock shortLived = DrivenLock.inFields(algorithm);
    contendOnce(shortLived);
    shortLived.nesting(DEEP, () -> {});
    return new WeakReference<>(shortLived.holder);
  }

  private static Thread contendOnce(DrivenLock lock) throws InterruptedException {
    lock.lock();
    Rival<Integer> rival = new Rival<>(lock::touch).blocked();
    lock.unlock();
    rival.thread.join();
    return rival.thread;
  }
}
