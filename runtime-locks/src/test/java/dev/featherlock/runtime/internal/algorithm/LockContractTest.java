package dev.featherlock.runtime.internal.algorithm;

import static org.assertj.core.api.Assertions.assertThat;

import dev.featherlock.runtime.internal.events.Path;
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
    assertThat(Contender.call(lock::holdCount)).isZero();
    assertThat(Contender.call(lock::tryLock)).isEqualTo(Path.NONE);
    lock.unlock();
    assertThat(lock.holdCount()).isZero();
    assertThat(Contender.call(lock::tryLock)).isEqualTo(Path.ATOMIC);
  }

  @ParameterizedTest
  @ValueSource(booleans = {true, false})
  void nestsToAnyDepth(boolean firstLocker) {
    if (!firstLocker) {
      Contender.call(lock::touch);
    }
    nestAndUnwind(1);
    assertThat(Contender.call(lock::touch)).isEqualTo(Path.ATOMIC);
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
                assertThat(Contender.call(lock::tryLock)).isEqualTo(Path.NONE);
              }
            });
    assertThat(path == Path.NESTED).isEqualTo(depth > 1);
  }

  @Test
  void blocksContendersUntilTheOutermostRelease() {
    lock.lock();
    List<Contender<Integer>> contenders = new ArrayList<>();
    for (int i = 0; i < 3; i++) {
      contenders.add(new Contender<>(lock::touch).blocked());
    }
    lock.nesting(DEEP, () -> {});
    contenders.forEach(Contender::blocked);
    lock.unlock();
    assertThat(contenders).extracting(Contender::result).containsOnly(Path.CONTENDED);
  }

  @Test
  void acquiresAsContendedALockThatHasBecomeFree() {
    lock.touch();
    algorithm.acquireContended(lock.record, lock.domain);
    assertThat(lock.holdCount()).isOne();
    lock.unlock();
    assertThat(Contender.call(lock::touch)).isEqualTo(Path.ATOMIC);
  }

  @Test
  void keepsAnInterruptPendingWhileBlocked() {
    lock.lock();
    Contender<Boolean> early =
        new Contender<>(
            () -> {
              Thread.currentThread().interrupt();
              return interruptedAfterLocking();
            });
    Contender<Boolean> late = new Contender<>(this::interruptedAfterLocking).blocked();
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
    Contender<Integer> contender =
        new Contender<>(
            () -> {
              LockSupport.unpark(Thread.currentThread());
              int path = lock.touch();
              LockSupport.park();
              return path;
            });
    contender.blocked();
    lock.unlock();
    assertThat(contender.result()).isEqualTo(Path.CONTENDED);
  }

  @ParameterizedTest
  @ValueSource(ints = {1, 2, DEEP})
  void canBeReleasedOnTheHoldersBehalf(int depth) {
    for (boolean wanted : new boolean[] {false, true}) {
      for (int i = 0; i < depth; i++) {
        lock.lock();
      }
      Contender<Integer> contender = wanted ? new Contender<>(lock::touch).blocked() : null;
      for (int holds = lock.holdCount(); holds > 0; holds--) {
        assertThat(lock.holdCount()).isEqualTo(holds);
        Contender.call(this::unlock);
      }
      assertThat(lock.holdCount()).isZero();
      if (wanted) {
        assertThat(contender.result()).isEqualTo(Path.CONTENDED);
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
    Contender<Integer> one = new Contender<>(() -> lockBoth(lock, second, bothHold));
    Contender<Integer> other = new Contender<>(() -> lockBoth(second, lock, bothHold));
    Contender.await("a deadlock", () -> isDeadlocked(one.thread) && isDeadlocked(other.thread));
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
    contend(Contender.PLATFORM, Contender.PLATFORM, Contender.PLATFORM, Contender.PLATFORM);
  }

  @Test
  void excludesThreadsWithTheLargestIds() {
    contend(Contender.LARGE_ID, Contender.PLATFORM, Contender.LARGE_ID);
  }

  @Test
  void nestsInAThreadWithALargeId() {
    new Contender<>(
            Contender.LARGE_ID,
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
    contend(Contender.virtual(), Contender.virtual(), Contender.virtual(), Contender.PLATFORM);
  }

  @Test
  @EnabledForJreRange(min = JRE.JAVA_21)
  void doesNotPinBlockedVirtualThreads() throws Exception {
    lock.lock();
    List<Contender<Integer>> contenders = new ArrayList<>();
    for (int i = 0; i < Runtime.getRuntime().availableProcessors() + 2; i++) {
      contenders.add(new Contender<>(Contender.virtual(), lock::touch).blocked());
    }
    lock.unlock();
    assertThat(contenders).extracting(Contender::result).containsOnly(Path.CONTENDED);
  }

  private void contend(ThreadFactory... factories) {
    CountDownLatch ready = new CountDownLatch(factories.length);
    List<Contender<Long>> contenders = new ArrayList<>();
    for (ThreadFactory factory : factories) {
      contenders.add(new Contender<>(factory, () -> increment(ready)));
    }
    long increments = contenders.stream().mapToLong(Contender::result).sum();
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
  void excludesAContenderThatArrivesWhileTheFirstLockerIsBusy() {
    DrivenLock[] locks = new DrivenLock[3_000];
    Arrays.setAll(locks, i -> DrivenLock.inFields(algorithm));
    long[] counts = new long[locks.length];
    AtomicInteger ready = new AtomicInteger(-1);
    AtomicInteger visited = new AtomicInteger(-1);
    Contender<Long> contender = new Contender<>(() -> visit(locks, counts, ready, visited));
    long increments = 0;
    long start = System.nanoTime();
    for (int i = 0; i < locks.length && System.nanoTime() - start < 4 * STRESS_NANOS; i++) {
      DrivenLock busy = locks[i];
      for (int n = 0; visited.get() < i && !contender.isDone(); n++, increments++) {
        increment(busy, counts, i);
        if (n == 16) {
          ready.set(i);
        }
      }
    }
    ready.set(Integer.MAX_VALUE);
    increments += contender.result();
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
    Contender.await(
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
    return new WeakReference<>(shortLived.record);
  }

  private static Thread contendOnce(DrivenLock lock) throws InterruptedException {
    lock.lock();
    Contender<Integer> contender = new Contender<>(lock::touch).blocked();
    lock.unlock();
    contender.thread.join();
    return contender.thread;
  }
}
