package dev.featherlock.agent.internal.profile;

import dev.featherlock.agent.internal.options.Log;
import dev.featherlock.agent.internal.threads.Daemons;
import dev.featherlock.runtime.internal.metrics.Overheads;
import dev.featherlock.runtime.internal.metrics.Readings;
import dev.featherlock.runtime.internal.monitor.JdkHooks;
import dev.featherlock.runtime.internal.snapshot.Backlog;
import dev.featherlock.runtime.internal.vm.OwnWork;
import dev.featherlock.runtime.internal.vm.Threads;
import java.lang.instrument.Instrumentation;
import java.lang.instrument.UnmodifiableClassException;
import java.security.PrivilegedAction;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Sees the waits that the runtime cannot: at {@code java.util.concurrent}'s locks and the JDK's
 * monitors, and while they last. A part that cannot start leaves a note for the report.
 */
public final class Profiler {
  private static final int PATIENCE_SECONDS = 5;

  private final Instrumentation jvm;
  private final boolean attached;
  private final Log log;
  private final List<String> notes = new CopyOnWriteArrayList<>();
  private final CountDownLatch started = new CountDownLatch(2);
  private @Nullable Watcher watcher;
  private boolean starting;
  private volatile @Nullable ConcurrentLocks locks;
  private volatile @Nullable JdkMonitors monitors;

  /** Starts nothing yet. */
  public Profiler(Instrumentation jvm, boolean attached, Log log) {
    this.jvm = jvm;
    this.attached = attached;
    this.log = log;
  }

  /**
   * Starts as the application starts its first thread, which waits for that. One thread has nobody
   * to wait for, and {@code main} has by then had its chance to set what the recorder reads.
   */
  public void startWithTheFirstThread() {
    // Not lambdas, which would cost a launch tens of milliseconds.
    JdkHooks.beforeEachStart(
        new Consumer<Thread>() {
          @Override
          public void accept(Thread thread) {
            beforeStartOf(thread);
          }
        });
    Readings.watchWith(
        new Supplier<Map<String, Backlog>>() {
          @Override
          public Map<String, Backlog> get() {
            return asOwnWork(watcher()::backlogs);
          }
        });
  }

  /** Returns once all is started, or after some seconds. */
  public void start() {
    long start = System.nanoTime();
    if (asOwnWork(this::launch)) {
      try {
        boolean unused = started.await(attached ? 60 : PATIENCE_SECONDS, TimeUnit.SECONDS);
      } catch (InterruptedException interrupt) {
        Threads.restoreInterrupt();
      }
      // The wait may have used up a permit that the application had been given.
      LockSupport.unpark(Thread.currentThread());
      Overheads.STARTING.addAndGet(attached ? 0 : System.nanoTime() - start);
    }
  }

  /** For an agent that has attached: undoes {@link #start}. */
  public void stop() {
    watcher().stop();
    JdkMonitors listening = monitors;
    if (listening != null) {
      listening.close();
    }
    ConcurrentLocks advised = locks;
    try {
      if (advised != null) {
        advised.restore();
      }
    } catch (UnmodifiableClassException | RuntimeException e) {
      log.warn("the JDK's locks could not be restored: " + e);
    }
  }

  /** Brings the counters up to date with the flight recorder. */
  public void catchUp() {
    JdkMonitors listening = monitors;
    if (listening != null) {
      listening.catchUp();
    }
  }

  public List<Stall> stalls() {
    return asOwnWork(watcher()::stalls);
  }

  public Stacks stacks() {
    return watcher().stacks.read();
  }

  /** What is not measured, and why. */
  public List<String> notes() {
    return List.copyOf(notes);
  }

  private void beforeStartOf(Thread thread) {
    // The recorder starts its own threads with a lock held that ours would need.
    if (isApplications(thread)
        && isApplications(Thread.currentThread())
        && !thread.getName().startsWith("JFR ")) {
      start();
      JdkHooks.beforeEachStart(null);
    }
  }

  /** The JDK's service threads and ours are in the root group, or in one of its own below that. */
  private static boolean isApplications(Thread thread) {
    ThreadGroup group = thread.getThreadGroup();
    String name = group == null ? "system" : group.getName();
    return !name.equals("system") && !name.equals("InnocuousThreadGroup");
  }

  /** Returns whether there is anything to wait for. */
  private synchronized boolean launch() {
    if (!starting && !Daemons.isExiting()) {
      starting = true;
      Readings.watchWith(() -> asOwnWork(watcher()::backlogs));
      startPart("locks", "java.util.concurrent's locks", this::adviseLocks);
      startPart(
          "recorder", "the JDK's monitors and methods that are still synchronized", this::listen);
      spawn("watcher", watcher()::watch);
    }
    return starting;
  }

  private synchronized Watcher watcher() {
    if (watcher == null) {
      watcher = new Watcher(attached);
    }
    return watcher;
  }

  private interface Part {
    void start() throws UnmodifiableClassException;
  }

  private void startPart(String name, String what, Part part) {
    spawn(
        name,
        () -> {
          try {
            part.start();
          } catch (UnmodifiableClassException
              | RuntimeException
              | LinkageError
              | VirtualMachineError e) {
            notes.add("Blocked time is not measured at " + what + ": " + e.getMessage() + ".");
            log.debug("not measured: " + what + ": " + e);
          } finally {
            started.countDown();
          }
        });
  }

  private void adviseLocks() throws UnmodifiableClassException {
    ConcurrentLocks advised = new ConcurrentLocks(jvm);
    locks = advised;
    advised.advise();
  }

  private void listen() {
    if (ModuleLayer.boot().findModule("jdk.jfr").isEmpty()) {
      throw new IllegalStateException("this JVM lacks the module jdk.jfr");
    }
    monitors = JdkMonitors.listen(jvm, attached);
  }

  private static void spawn(String name, Runnable task) {
    Supplier<Boolean> work =
        () -> {
          task.run();
          return true;
        };
    Daemons.create(name, () -> asOwnWork(work)).start();
  }

  private static <T> T asOwnWork(Supplier<T> work) {
    return OwnWork.run((PrivilegedAction<T>) work::get);
  }
}
