package dev.featherlock.it.conformance;

import static dev.featherlock.it.conformance.Probes.spawn;
import static dev.featherlock.it.conformance.Probes.until;

import dev.featherlock.it.conformance.Probes.Task;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.atomic.AtomicInteger;

/** Threads that each wait on one object once, with no loop that would hide a wrong wake-up. */
@SuppressWarnings("WaitNotInLoop")
final class Waiters {
  private final Object lock;
  private final List<Task> tasks = new ArrayList<>();
  private final AtomicInteger arrived = new AtomicInteger();
  private final AtomicInteger woken = new AtomicInteger();

  Waiters(Object lock) {
    this.lock = lock;
  }

  /** Returns once one more thread has entered through the guard and is waiting. */
  Waiters add(Guard guard) throws Throwable {
    Action waitOnce =
        () -> {
          arrived.incrementAndGet();
          lock.wait();
          woken.incrementAndGet();
        };
    Task task = spawn(() -> guard.around(waitOnce));
    tasks.add(task);
    until(() -> arrived.get() == tasks.size());
    task.stalled();
    return this;
  }

  /** How many have woken, once at least this many have and the others stand still. */
  int wokenAfter(int atLeast) throws InterruptedException {
    until(() -> woken.get() >= atLeast);
    for (Task task : tasks) {
      task.stalled();
    }
    return woken.get();
  }

  Thread thread(int index) {
    return tasks.get(index).thread();
  }

  String join() throws Exception {
    for (Task task : tasks) {
      task.join();
    }
    return woken + " woken";
  }
}
