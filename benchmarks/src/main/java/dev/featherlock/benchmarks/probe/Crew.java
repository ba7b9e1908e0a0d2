package dev.featherlock.benchmarks.probe;

import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Numbered daemon threads, so that a program decides which thread touches which object. */
public final class Crew {
  private final List<ExecutorService> members;

  /** Prepares this many threads; each starts with its first task. */
  public Crew(int size) {
    members =
        Stream.generate(() -> Executors.newSingleThreadExecutor(Crew::daemon)).limit(size).toList();
  }

  /** A thread that does not keep the JVM alive. */
  public static Thread daemon(Runnable body) {
    Thread thread = new Thread(body);
    thread.setDaemon(true);
    return thread;
  }

  /** Starts a task on one thread. */
  public <T> Future<T> start(int member, Callable<T> task) {
    return members.get(member).submit(task);
  }

  /** Runs one task on each thread, all at once, and returns their results in order. */
  public <T> List<T> onEach(IntFunction<Callable<T>> taskOfMember)
      throws InterruptedException, ExecutionException {
    List<Future<T>> started =
        IntStream.range(0, members.size()).mapToObj(i -> start(i, taskOfMember.apply(i))).toList();
    List<T> results = new ArrayList<>();
    for (Future<T> task : started) {
      results.add(task.get());
    }
    return results;
  }
}
