package dev.featherlock.agent.internal.profile;

import dev.featherlock.agent.internal.options.Log;
import dev.featherlock.agent.internal.threads.Daemons;
import dev.featherlock.agent.internal.threads.Retries;
import dev.featherlock.instrumentation.internal.cache.RewriteCache;
import dev.featherlock.runtime.internal.accounting.Overheads;
import dev.featherlock.runtime.internal.monitor.JdkHooks;
import dev.featherlock.runtime.internal.profile.Gap;
import dev.featherlock.runtime.internal.profile.Profile;
import dev.featherlock.runtime.internal.profile.Snapshots;
import dev.featherlock.runtime.internal.snapshot.BlockedThreads;
import dev.featherlock.runtime.internal.vm.Interrupts;
import dev.featherlock.runtime.internal.vm.OwnWork;
import dev.featherlock.runtime.internal.vm.Threads;
import java.lang.instrument.Instrumentation;
import java.security.PrivilegedAction;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Sees the waits that the runtime cannot: at {@code java.util.concurrent}'s locks and the JDK's
 * monitors, and while they last. A part that is late, missing or fails records a {@link Gap}, and
 * is started again where that can help.
 */
public final class Profiler {
  private static final int PATIENCE_SECONDS = 5;
  private static final int ATTACH_PATIENCE_SECONDS = 60;

  private static final String SAMPLING =
      "Waits at methods that are still synchronized, as in Hashtable, are sampled: their time is an"
          + " estimate, short ones are undercounted, and those of virtual threads are not seen.";

  private static final String MISSED_THREADS =
      "it began late, because the application's threads were attached by native code or started"
          + " before the agent";

  private final boolean attached;
  private final Gaps gaps;
  private final ConcurrentLockInstaller locks;
  private final MonitorWaits waits;
  private final @Nullable FlightRecorderAdapter recorder;
  private final boolean canSample = ModuleLayer.boot().findModule("java.management").isPresent();
  private @Nullable SamplingThread sampler;
  private boolean launched;

  /** When the sampling thread was first wanted; zero before that. */
  private volatile long dueNanos;

  /**
   * Starts nothing yet.
   *
   * @param jfr whether it may start the flight recorder
   */
  public Profiler(Instrumentation jvm, RewriteCache cache, boolean attached, boolean jfr, Log log) {
    this.attached = attached;
    gaps = new Gaps(log);
    locks = new ConcurrentLockInstaller(jvm, cache, log);
    waits = new MonitorWaits(attached);
    recorder =
        jfr && FlightRecorderAdapter.isAvailable() ? new FlightRecorderAdapter(jvm, waits) : null;
    if (jfr && recorder == null) {
      Gap.RECORDER.record("this JVM lacks the module jdk.jfr");
    }
  }

  /**
   * Advises the JDK's locks now, so that no wait for them is missed and no thread is held up later.
   * The rest starts as the application starts its first thread. A single thread cannot be blocked
   * by another, and {@code main} has by then had its chance to set what the JDK reads only once.
   */
  public void startBeforeMain() {
    locks.advise();
    publishBlockedThreads();
    gaps.run();
    Daemons.atExit(Daemons.Exit.GAPS, gaps);
    // This is no lambda, because linking one would cost a launch tens of milliseconds.
    JdkHooks.beforeEachStart(
        new Consumer<Thread>() {
          @Override
          public void accept(Thread thread) {
            beforeStartOf(thread);
          }
        });
  }

  /**
   * Starts profiling in an agent that has attached. Returns once everything has started, or after a
   * minute.
   */
  public void start() {
    locks.advise();
    publishBlockedThreads();
    Profile.UNDECIDED.expect(canSample || recorder != null);
    try {
      if (launch()) {
        boolean unused = sampler().awaitPrepared(ATTACH_PATIENCE_SECONDS);
        awaitRecorder(ATTACH_PATIENCE_SECONDS);
      }
    } catch (InterruptedException interrupt) {
      Interrupts.set();
    }
  }

  /** Undoes {@link #start}. */
  public void stop() {
    Profile.UNDECIDED.expect(false);
    catchUp();
    sampler().stop();
  }

  /**
   * Brings the counters up to date with the waits that have ended, and starts the sampling thread
   * if it should be running and is not.
   */
  public void catchUp() {
    boolean unused =
        asOwnWork(
            () -> {
              Profile.UNDECIDED.decide(sampler()::catchUp);
              if (hasMissedThreads()) {
                Gap.SAMPLER.record(MISSED_THREADS);
                return launch();
              }
              return dueNanos != 0 && launch();
            });
    sampler().checkPunctuality();
    warnOfGaps();
  }

  /** Logs each gap that has not been logged yet. */
  public void warnOfGaps() {
    gaps.run();
  }

  public List<Stall> stalls() {
    return asOwnWork(sampler()::stalls);
  }

  public Stacks stacks() {
    return sampler().stacks.read();
  }

  /** What is not measured, or not exactly, and why. */
  public List<String> notes() {
    List<String> notes = gaps.notes();
    if (canSample && recorder == null) {
      notes.add(SAMPLING);
    }
    return notes;
  }

  private void publishBlockedThreads() {
    Snapshots.findBlockedThreadsWith(
        new Supplier<Map<String, BlockedThreads>>() {
          @Override
          public Map<String, BlockedThreads> get() {
            return asOwnWork(sampler()::blockedThreads);
          }
        });
  }

  /** This is inside the application's {@code Thread.start}, which must not fail for it. */
  private void beforeStartOf(Thread thread) {
    try {
      if (needsSampling(thread) && launch()) {
        // A thread of the JDK may start the application's, as in an RMI server, and is not held up.
        if (recorder != null && isApplications(Thread.currentThread())) {
          holdForRecorder();
        }
        JdkHooks.beforeEachStart(null);
      }
    } catch (RuntimeException | LinkageError | VirtualMachineError failure) {
      // The next thread tries again.
      Gap.SAMPLER.record(failure);
    }
  }

  /**
   * Whether the application has several threads although it was never seen to start one. That
   * happens if native code has attached them, or if they are older than the agent.
   */
  private boolean hasMissedThreads() {
    if (dueNanos != 0 || Daemons.isExiting()) {
      return false;
    }
    int alive = 0;
    for (Thread thread : Threads.all()) {
      if (thread != null && needsSampling(thread)) {
        alive++;
      }
    }
    // A thread that was started during the count made sampling due before it came alive.
    return alive > 1 && dueNanos == 0;
  }

  /**
   * Whether a thread runs the application's code. Two kinds are in the application's group and do
   * not: the one that waits for the JVM's end after {@code main}, and the flight recorder's. The
   * recorder also starts its threads while it holds a lock that the agent's recording would need.
   */
  private static boolean needsSampling(Thread thread) {
    String name = thread.getName();
    return isApplications(thread) && !name.startsWith("JFR ") && !name.equals("DestroyJavaVM");
  }

  private void holdForRecorder() {
    long start = System.nanoTime();
    try {
      awaitRecorder(PATIENCE_SECONDS);
    } catch (InterruptedException interrupt) {
      Interrupts.set();
    }
    // The wait may have used up a permit that the application had been given.
    LockSupport.unpark(Thread.currentThread());
    Overheads.STARTING.addAndGet(System.nanoTime() - start);
  }

  private void awaitRecorder(int seconds) throws InterruptedException {
    if (recorder != null) {
      recorder.awaitFirstAttempt(seconds);
    }
  }

  /** The JDK's service threads and ours are in the root group, or in one of its own below that. */
  private static boolean isApplications(Thread thread) {
    ThreadGroup group = thread.getThreadGroup();
    String name = group == null ? "system" : group.getName();
    return !name.equals("system") && !name.equals("InnocuousThreadGroup");
  }

  /** Starts the sampling thread, unless the JVM is exiting. Returns whether it has been started. */
  private boolean launch() {
    return OwnWork.run(
        new PrivilegedAction<Boolean>() {
          @Override
          public Boolean run() {
            return launchOnce();
          }
        });
  }

  private synchronized boolean launchOnce() {
    if (!launched && !Daemons.isExiting()) {
      dueNanos = dueNanos == 0 ? System.nanoTime() : dueNanos;
      // All that it needs is loaded on its own thread, and not on the application's.
      Runnable sampling =
          new Runnable() {
            @Override
            public void run() {
              boolean unused = asOwnWork(Profiler.this::sample);
            }
          };
      Daemons.create("watcher", new Retries(Gap.SAMPLER, sampling)).start();
      launched = true;
    }
    return launched;
  }

  private boolean sample() {
    if (!canSample) {
      boolean neither = !FlightRecorderAdapter.isAvailable();
      Gap.MONITORS.record(
          "this JVM lacks the module java.management"
              + (neither ? ", and lacks the module jdk.jfr for jfr=on" : ""));
    }
    sampler().run(dueNanos, gaps);
    return true;
  }

  private synchronized SamplingThread sampler() {
    if (sampler == null) {
      sampler = new SamplingThread(sources());
    }
    return sampler;
  }

  private List<WaitSource> sources() {
    List<WaitSource> sources = new ArrayList<>();
    if (recorder != null) {
      sources.add(recorder);
    }
    if (canSample) {
      sources.add(new MonitorSamplingAdapter(attached, waits, this::isRecording));
    }
    sources.add(new JdkBlockAdapter());
    sources.add(locks);
    return sources;
  }

  private boolean isRecording() {
    return recorder != null && recorder.isRunning();
  }

  private static <T> T asOwnWork(Supplier<T> work) {
    return OwnWork.run((PrivilegedAction<T>) work::get);
  }
}
