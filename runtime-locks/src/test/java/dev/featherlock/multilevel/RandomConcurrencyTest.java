package dev.featherlock.multilevel;

import static java.util.concurrent.TimeUnit.MICROSECONDS;
import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import java.util.concurrent.CyclicBarrier;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.locks.LockSupport;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Threads lock at random, in no order. None may hang, and no two may hold what conflicts. */
@Timeout(value = 120, threadMode = Timeout.ThreadMode.SEPARATE_THREAD)
class RandomConcurrencyTest {
  private static final int[] PARENTS = {-1, 0, 0, 1, 1, 2, 2};
  private static final int ROUNDS = Integer.getInteger("multilevel.rounds", 40_000);

  private final Model model = new Model(PARENTS);
  private final List<MultiLevelLock> locks = new ArrayList<>();

  @ParameterizedTest
  @CsvSource({"false, 2, 1", "false, 3, 3", "false, 8, 3", "true, 5, 3", "false, 80, 2"})
  void platformThreads(boolean fair, int threads, int mostHolds) throws Exception {
    run(Executors.newCachedThreadPool(RandomConcurrencyTest::daemon), fair, threads, mostHolds);
  }

  @Test
  void virtualThreads() throws Exception {
    assumeTrue(Runtime.version().feature() >= 21);
    Object executor = Executors.class.getMethod("newVirtualThreadPerTaskExecutor").invoke(null);
    run((ExecutorService) executor, false, 300, 2);
  }

  private static Thread daemon(Runnable task) {
    Thread thread = new Thread(task);
    thread.setDaemon(true);
    return thread;
  }

  private void run(ExecutorService executor, boolean fair, int threads, int mostHolds)
      throws Exception {
    for (int parent : PARENTS) {
      locks.add(parent < 0 ? new MultiLevelLock(fair) : new MultiLevelLock(locks.get(parent)));
    }
    CyclicBarrier start = new CyclicBarrier(threads);
    List<Future<?>> workers = new ArrayList<>();
    for (int i = 0; i < threads; i++) {
      int thread = i;
      workers.add(
          executor.submit(
              () -> {
                Random random = new Random(thread);
                start.await();
                for (int round = 0; round < ROUNDS / threads; round++) {
                  lockSome(thread, random, 1 + random.nextInt(mostHolds));
                }
                return null;
              }));
    }
    executor.shutdown();
    for (Future<?> worker : workers) {
      worker.get();
    }
    Locks.assertIdle(locks);
  }

  private void lockSome(int thread, Random random, int count) throws InterruptedException {
    List<Model.Held> held = new ArrayList<>();
    try {
      for (int i = 0; i < count; i++) {
        Model.Held hold =
            new Model.Held(
                thread, random.nextInt(PARENTS.length), Model.ORDER.get(random.nextInt(5)));
        if (acquire(locks.get(hold.node()), hold.mode(), random.nextInt(8))) {
          held.add(hold);
          check(hold);
        }
        if (random.nextInt(64) == 0) {
          LockSupport.parkNanos(1);
        }
      }
    } catch (DeadlockException e) {
      assertThat(held).as("holds of a deadlocked thread").isNotEmpty();
    } finally {
      Collections.shuffle(held, random);
      held.forEach(this::release);
    }
  }

  private static boolean acquire(MultiLevelLock lock, LockMode mode, int way)
      throws InterruptedException {
    if (way > 1) {
      lock.lock(mode);
      return true;
    }
    return way == 0 ? lock.tryLock(mode) : lock.tryLock(mode, 20, MICROSECONDS);
  }

  private void check(Model.Held hold) {
    synchronized (model) {
      assertThat(model.admits(hold)).as("%s with %s", hold, model.holds).isTrue();
      model.holds.add(hold);
    }
  }

  private void release(Model.Held hold) {
    synchronized (model) {
      model.holds.remove(hold);
    }
    locks.get(hold.node()).unlock(hold.mode());
  }
}
