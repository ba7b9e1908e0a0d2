package dev.featherlock.it.conformance;

import static dev.featherlock.it.conformance.Guard.block;
import static dev.featherlock.it.conformance.Probes.keepsOut;
import static dev.featherlock.it.conformance.Probes.outcome;
import static dev.featherlock.it.conformance.Probes.spawn;

import dev.featherlock.it.conformance.Probes.Task;
import java.lang.reflect.Method;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.FutureTask;

/** Locking on virtual threads, which the JDK must have. */
final class VirtualThreadCases {
  private VirtualThreadCases() {}

  /** By reflection, as these tests are compiled for JDK 17. */
  static Task spawnVirtual(Action action) throws ReflectiveOperationException {
    FutureTask<?> result = new FutureTask<>(action, null);
    Method start = Thread.class.getMethod("startVirtualThread", Runnable.class);
    return new Task((Thread) start.invoke(null, result), result);
  }

  @Case
  static Object noUpdateIsLostWhenHoldersChangeCarriers() throws Throwable {
    Tally tally = new Tally();
    Action slowly =
        () -> {
          long before = tally.count;
          Thread.yield();
          tally.count = before + 1;
        };
    List<Task> tasks = new ArrayList<>();
    for (int i = 0; i < 100; i++) {
      tasks.add(spawnVirtual(() -> tally.makeHot().nest(2, slowly)));
    }
    for (Task task : tasks) {
      task.join();
    }
    return tally.count;
  }

  @Case
  static Object virtualOwnerKeepsOutAPlatformThread() throws Throwable {
    List<String> answers = new ArrayList<>();
    for (Object lock : List.of(new Tally(), new Object())) {
      spawnVirtual(() -> answers.add(keepsOut(block(lock), block(lock)::pass))).join();
    }
    return answers;
  }

  @Case
  static Object waitNotifyAndInterrupt() throws Throwable {
    Tally tally = Tally.hot();
    List<Object> answers = new ArrayList<>();
    Action waits =
        () -> {
          Thread self = Thread.currentThread();
          spawn(() -> tally.around(tally::notify));
          answers.add(outcome(tally::wait));
          spawn(() -> tally.around(self::interrupt));
          answers.add(outcome(tally::wait));
          answers.add(Thread.holdsLock(tally) + " " + self.isInterrupted());
        };
    spawnVirtual(() -> tally.around(waits)).join();
    return answers;
  }
}
