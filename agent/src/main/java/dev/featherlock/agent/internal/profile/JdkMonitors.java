package dev.featherlock.agent.internal.profile;

import dev.featherlock.agent.internal.threads.Daemons;
import dev.featherlock.runtime.internal.metrics.JdkWaits;
import dev.featherlock.runtime.internal.metrics.LateContention;
import dev.featherlock.runtime.internal.snapshot.SiteCounts.Location;
import java.lang.instrument.Instrumentation;
import java.lang.reflect.Modifier;
import java.time.Duration;
import java.util.Arrays;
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
 * Hears from the flight recorder of waits that no code of ours can see: at monitors inside the JDK,
 * and at methods that are still synchronized. The application's blocks time themselves.
 */
final class JdkMonitors {
  private static final String MONITOR_ENTER = "jdk.JavaMonitorEnter";
  private static final String MARK = "dev.featherlock.Mark";
  private static final Duration PATIENCE = Duration.ofSeconds(5);

  /** Bounds the recorder's files; an event is of no use once it has been heard. */
  private static final Duration RETENTION = Duration.ofSeconds(30);

  private static final long MAX_BYTES = 64 << 20;
  private static final long FLUSH_NANOS = 20_000_000;

  private final boolean attached;
  private final Flusher flusher;
  private final RecordingStream stream = new RecordingStream();

  /** Only for the thread that reads the stream. */
  private long fileStartedNanos = System.nanoTime();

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

  private JdkMonitors(Instrumentation jvm, boolean attached) {
    this.attached = attached;
    flusher = new Flusher(jvm);
  }

  /** Returns once events are being recorded. */
  static JdkMonitors listen(Instrumentation jvm, boolean attached) {
    JdkMonitors monitors = new JdkMonitors(jvm, attached);
    RecordingStream stream = monitors.stream;
    stream.enable(MONITOR_ENTER).withoutThreshold().withStackTrace();
    stream.enable(Mark.class);
    stream.setMaxAge(RETENTION);
    stream.setMaxSize(MAX_BYTES);
    stream.onEvent(MONITOR_ENTER, monitors::count);
    stream.onFlush(monitors::startNewFileIfDue);
    stream.onEvent(MARK, mark -> monitors.heard(mark.getLong("number")));
    // Not startAsync, whose thread would keep the JVM alive.
    Daemons.create("jfr", monitors::consume).start();
    if (!monitors.awaitRecording()) {
      stream.close();
      throw new IllegalStateException("it records no events");
    }
    LateContention.expect(attached);
    return monitors;
  }

  /** Brings the counters up to date. */
  void catchUp() {
    LateContention.decide(this::awaitMark);
  }

  void close() {
    LateContention.expect(false);
    catchUp();
    stream.close();
  }

  /**
   * The JVM does not say which class's lock it is; a static method at the top of a stack does. The
   * JDK's plain objects, such as those for loading classes, go by the class that locks them.
   */
  static String nameOfLock(String className, StackTraceElement[] stack) {
    if (className.equals(Class.class.getName())) {
      return stack[0].getClassName() + ".class";
    }
    boolean jdksOwn = className.equals(Object.class.getName()) && Frames.isJdk(stack[0]);
    return jdksOwn ? stack[0].getClassName() : className;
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
    boolean inJdk = Frames.isJdk(first);
    if (inJdk ? first.getClassName().equals(Object.class.getName()) : !atMethod) {
      return;
    }
    StackTraceElement[] stack =
        trace.getFrames().stream()
            .filter(frame -> !frame.getMethod().isHidden())
            .map(JdkMonitors::elementOf)
            .toArray(StackTraceElement[]::new);
    int nearest = Frames.nearestApplication(stack, 0);
    if (nearest < 0
        || Frames.isOwnWork(stack)
        || Arrays.stream(stack, 0, nearest).anyMatch(Frames::isAgents)) {
      return;
    }
    String name = nameOfLock(monitor.getName(), stack);
    Location place = Frames.locationOf(stack[nearest]);
    long nanos = event.getDuration().toNanos();
    if (attached && !inJdk) {
      LateContention.blocked(place, name, nanos, stack);
    } else {
      JdkWaits.blocked(name, place, nanos, stack);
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
      // As the JVM exits, the recorder has stopped, and the stream ends once it has read the rest.
      if (mark.isEnabled()) {
        flusher.flush();
      }
      hopeful = pause(Math.min(deadline - System.nanoTime(), FLUSH_NANOS));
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
