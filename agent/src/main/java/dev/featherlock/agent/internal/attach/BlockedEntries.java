package dev.featherlock.agent.internal.attach;

import dev.featherlock.agent.internal.monitoring.Daemons;
import dev.featherlock.runtime.internal.metrics.LateContention;
import dev.featherlock.runtime.internal.snapshot.SiteCounts.Location;
import java.lang.reflect.Modifier;
import java.time.Duration;
import java.util.concurrent.TimeUnit;
import jdk.jfr.Enabled;
import jdk.jfr.Event;
import jdk.jfr.Name;
import jdk.jfr.StackTrace;
import jdk.jfr.consumer.RecordedClass;
import jdk.jfr.consumer.RecordedEvent;
import jdk.jfr.consumer.RecordedFrame;
import jdk.jfr.consumer.RecordedMethod;
import jdk.jfr.consumer.RecordedStackTrace;
import jdk.jfr.consumer.RecordingStream;

/**
 * Hears from the flight recorder of threads that waited to enter a synchronized method. Waits at
 * blocks are left out: those time themselves. No other class needs the module {@code jdk.jfr}.
 */
final class BlockedEntries {
  private static final String MONITOR_ENTER = "jdk.JavaMonitorEnter";
  private static final String MARK = "dev.featherlock.Mark";
  private static final Duration PATIENCE = Duration.ofSeconds(5);

  /** Bounds the recorder's files; an event is of no use once it has been heard. */
  private static final Duration RETENTION = Duration.ofSeconds(30);

  private final RecordingStream stream = new RecordingStream();

  // Guarded by this.
  private long marksSent;
  private long marksHeard;
  private boolean ended;

  /** Events come about once a second. When this one has, so have those committed before it. */
  @Name(MARK)
  @Enabled(false)
  @StackTrace(false)
  static final class Mark extends Event {
    long number;
  }

  private BlockedEntries() {}

  /** Returns once events are being recorded. */
  static BlockedEntries listen() {
    BlockedEntries entries = new BlockedEntries();
    RecordingStream stream = entries.stream;
    stream.enable(MONITOR_ENTER).withoutThreshold().withStackTrace();
    stream.enable(Mark.class);
    stream.setMaxAge(RETENTION);
    stream.onEvent(MONITOR_ENTER, BlockedEntries::count);
    stream.onEvent(MARK, mark -> entries.heard(mark.getLong("number")));
    // Not startAsync, whose thread would keep the JVM alive.
    Daemons.create("jfr", entries::consume).start();
    if (!entries.awaitRecording()) {
      stream.close();
      throw new IllegalStateException("it records no events");
    }
    LateContention.expect(true);
    return entries;
  }

  /** Brings the counters up to date. If any entry is undecided, that takes a second or two. */
  void catchUp() {
    LateContention.decide(this::awaitMark);
  }

  void close() {
    LateContention.expect(false);
    catchUp();
    stream.close();
  }

  private static void count(RecordedEvent event) {
    RecordedStackTrace trace = event.getStackTrace();
    RecordedClass monitor = event.getClass("monitorClass");
    if (trace == null || trace.getFrames().isEmpty() || monitor == null) {
      return;
    }
    RecordedFrame top = trace.getFrames().get(0);
    RecordedMethod method = top.getMethod();
    // No monitorenter is a method's first instruction: its operand comes before it.
    if (top.getBytecodeIndex() > 0 || !Modifier.isSynchronized(method.getModifiers())) {
      return;
    }
    String owner = method.getType().getName();
    LateContention.blocked(
        new Location(owner, method.getName(), Math.max(0, top.getLineNumber())),
        Modifier.isStatic(method.getModifiers()) ? owner + ".class" : monitor.getName(),
        event.getDuration().toNanos());
  }

  private void consume() {
    try {
      stream.start();
    } catch (IllegalStateException closedOrExiting) {
      // Those who wait are told below.
    } finally {
      synchronized (this) {
        ended = true;
        notifyAll();
      }
    }
  }

  private synchronized boolean awaitRecording() {
    long deadline = System.nanoTime() + 4 * PATIENCE.toNanos();
    while (!new Mark().isEnabled()) {
      if (!pause(Math.min(deadline - System.nanoTime(), TimeUnit.MILLISECONDS.toNanos(10)))) {
        return false;
      }
    }
    return true;
  }

  private synchronized void awaitMark() {
    Mark mark = new Mark();
    mark.number = ++marksSent;
    mark.commit();
    long deadline = System.nanoTime() + PATIENCE.toNanos();
    for (boolean hopeful = true; hopeful && marksHeard < mark.number; ) {
      hopeful = pause(deadline - System.nanoTime());
    }
  }

  /** Returns false if there is no point in waiting on. */
  private synchronized boolean pause(long nanos) {
    if (ended || nanos <= 0) {
      return false;
    }
    try {
      TimeUnit.NANOSECONDS.timedWait(this, nanos);
      return true;
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      return false;
    }
  }

  private synchronized void heard(long mark) {
    marksHeard = Math.max(marksHeard, mark);
    notifyAll();
  }
}
