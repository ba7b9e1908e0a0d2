package dev.featherlock.agent.internal.profile;

import dev.featherlock.agent.internal.threads.Daemons;
import dev.featherlock.runtime.internal.profile.Gap;
import java.lang.instrument.Instrumentation;
import java.lang.reflect.Modifier;
import java.time.Duration;
import java.util.concurrent.TimeUnit;
import jdk.jfr.Enabled;
import jdk.jfr.Event;
import jdk.jfr.Name;
import jdk.jfr.Recording;
import jdk.jfr.StackTrace;
import jdk.jfr.consumer.RecordedClass;
import jdk.jfr.consumer.RecordedEvent;
import jdk.jfr.consumer.RecordedFrame;
import jdk.jfr.consumer.RecordedMethod;
import jdk.jfr.consumer.RecordedStackTrace;
import jdk.jfr.consumer.RecordingStream;

/**
 * Receives from the flight recorder the waits that no code of ours can see: at methods that are
 * still synchronized, and after an attach at the JDK's blocks too.
 */
final class MonitorEventStream {
  private static final String MONITOR_ENTER = "jdk.JavaMonitorEnter";
  private static final String MARK = "dev.featherlock.Mark";
  private static final Duration PATIENCE = Duration.ofSeconds(5);

  private static final String STOPPED = "its recording was stopped";

  /** The recorder flushes every second, whether or not it has events. */
  private static final Duration SILENCE = Duration.ofSeconds(15);

  /** Limits the size of the recorder's files. An event is of no use once it has been received. */
  private static final Duration RETENTION = Duration.ofSeconds(30);

  private static final long MAX_BYTES = 64 << 20;
  private static final long FLUSH_NANOS = 20_000_000;

  private final MonitorWaits waits;
  private final Flusher flusher;
  private final RecordingStream stream = new RecordingStream();

  /** Only the thread that reads the stream uses this. */
  private long fileStartedNanos = System.nanoTime();

  private volatile long flushedAtNanos = System.nanoTime();
  private volatile boolean failed;
  private volatile boolean closing;

  // Guarded by this.
  private long marksSent;
  private long marksHeard;
  private boolean ended;

  /**
   * Events arrive about once a second. When this one has arrived, so have all that were committed
   * before it.
   */
  @Name(MARK)
  @Enabled(false)
  @StackTrace(false)
  static final class Mark extends Event {
    long number;
  }

  private MonitorEventStream(Instrumentation jvm, MonitorWaits waits) {
    this.waits = waits;
    flusher = new Flusher(jvm);
  }

  /** Returns once events are being recorded. */
  static MonitorEventStream listen(Instrumentation jvm, MonitorWaits waits) {
    MonitorEventStream monitors = new MonitorEventStream(jvm, waits);
    try {
      monitors.start();
    } catch (RuntimeException | Error failure) {
      monitors.close();
      throw failure;
    }
    return monitors;
  }

  private void start() {
    stream.enable(MONITOR_ENTER).withoutThreshold().withStackTrace();
    stream.enable(Mark.class);
    stream.setMaxAge(RETENTION);
    stream.setMaxSize(MAX_BYTES);
    stream.onEvent(MONITOR_ENTER, this::count);
    stream.onFlush(() -> flushedAtNanos = System.nanoTime());
    stream.onFlush(this::startNewFileIfDue);
    stream.onEvent(MARK, mark -> heard(mark.getLong("number")));
    stream.onError(Gap.RECORDER::record);
    // The thread that startAsync would make would keep the JVM alive.
    Daemons.create("jfr", this::consume).start();
    if (!awaitRecording()) {
      throw new IllegalStateException("it records no events");
    }
    flushedAtNanos = System.nanoTime();
  }

  /** Whether the stream has ended early, or has stopped delivering. */
  boolean hasFailed() {
    return failed;
  }

  /** The stream's thread is not always told that its recording, or the recorder, has stopped. */
  void checkHealth() {
    if (!new Mark().isEnabled()) {
      fail(STOPPED);
    } else if (System.nanoTime() - flushedAtNanos > SILENCE.toNanos()) {
      fail("it delivered nothing for " + SILENCE.toSeconds() + " s");
    }
  }

  /** Brings the counters up to date. */
  void catchUp() {
    if (!failed) {
      awaitMark();
    }
  }

  void close() {
    closing = true;
    stream.close();
  }

  private void count(RecordedEvent event) {
    RecordedStackTrace trace = event.getStackTrace();
    RecordedClass monitor = event.getClass("monitorClass");
    if (trace == null || trace.getFrames().isEmpty() || monitor == null) {
      return;
    }
    RecordedFrame top = trace.getFrames().get(0);
    // No monitorenter is a method's first instruction: its operand comes before it.
    boolean atMethod =
        top.getBytecodeIndex() <= 0 && Modifier.isSynchronized(top.getMethod().getModifiers());
    StackTraceElement first = elementOf(top);
    // Most events are those of sites, so this comes before the cost of the whole stack.
    if (!atMethod && (!Frames.isJdk(first) || waits.hasSite(first))) {
      return;
    }
    StackTraceElement[] stack =
        trace.getFrames().stream()
            .filter(frame -> !frame.getMethod().isHidden())
            .map(MonitorEventStream::elementOf)
            .toArray(StackTraceElement[]::new);
    if (Frames.waitsForTheApplication(stack)) {
      String name = MonitorWaits.nameOfLock(monitor.getName(), stack[0]);
      boolean unused = waits.count(name, stack, event.getDuration().toNanos(), false);
    }
  }

  private static StackTraceElement elementOf(RecordedFrame frame) {
    RecordedMethod method = frame.getMethod();
    RecordedClass type = method.getType();
    String module =
        type.getValue("package") == null || type.getValue("package.module") == null
            ? null
            : type.getString("package.module.name");
    return new StackTraceElement(
        null, module, null, type.getName(), method.getName(), null, frame.getLineNumber());
  }

  /**
   * The stream keeps every thread and stack of the file that it reads on the heap, and files are
   * replaced only when they are large. The start of any recording replaces one too.
   */
  private void startNewFileIfDue() {
    if (System.nanoTime() - fileStartedNanos > RETENTION.toNanos()) {
      fileStartedNanos = System.nanoTime();
      try (Recording brief = new Recording()) {
        brief.start();
      } catch (IllegalStateException exiting) {
        // The stream is about to end.
      }
    }
  }

  private void consume() {
    try {
      stream.start();
      fail(STOPPED);
    } catch (RuntimeException | Error failure) {
      fail(failure);
    } finally {
      synchronized (this) {
        ended = true;
        notifyAll();
      }
    }
  }

  /** That the stream ends is no failure if it was closed, or the JVM is exiting. */
  private void fail(Object cause) {
    boolean expected = false;
    try {
      expected = closing || Daemons.isExiting();
    } catch (VirtualMachineError unknown) {
      // If the reason cannot be found out, the end of the stream counts as a failure.
    }
    if (!expected) {
      failed = true;
      Gap.RECORDER.record(cause);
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
      // As the JVM exits, the recorder has stopped, and the stream ends once it has read the rest.
      if (mark.isEnabled()) {
        flusher.flush();
      }
      hopeful = pause(Math.min(deadline - System.nanoTime(), FLUSH_NANOS));
    }
    if (marksHeard < mark.number && !ended && System.nanoTime() - deadline >= 0) {
      // The stream goes on, so these waits are counted late, and are not sampled as well.
      Gap.RECORDER.record("it was more than " + PATIENCE.toSeconds() + " s late");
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
