package dev.featherlock.agent.internal.profile;

import dev.featherlock.runtime.internal.metrics.BlockEvents;
import dev.featherlock.runtime.internal.vm.Threads;
import jdk.jfr.Category;
import jdk.jfr.Description;
import jdk.jfr.Event;
import jdk.jfr.FlightRecorder;
import jdk.jfr.Label;
import jdk.jfr.Name;
import jdk.jfr.Threshold;
import org.jspecify.annotations.Nullable;

/** Gives recordings back the contention that they would have had from the JVM's monitor. */
public final class RecorderEvents extends BlockEvents {
  @Name("dev.featherlock.MonitorEnter")
  @Label("Featherlock Monitor Blocked")
  @Description("A thread waited for a lock that Featherlock has taken over")
  @Category("Java Application")
  @Threshold("1 ms")
  static final class MonitorEnter extends Event {
    @Label("Monitor Class")
    @Nullable Class<?> monitorClass;

    @Label("Previous Monitor Owner")
    @Description("The thread that held the lock as the wait began")
    @Nullable Thread previousOwner;

    @Label("Previous Monitor Owner's Name")
    @Nullable String previousOwnerName;
  }

  private RecorderEvents() {}

  /** Called off the lock path, since it loads classes and waits for the recorder. */
  public static void register() {
    FlightRecorder.register(MonitorEnter.class);
    Thread unused = Stalls.threadOf(Threads.currentId());
    recorder = new RecorderEvents();
  }

  @Override
  public @Nullable Object begin() {
    MonitorEnter event = new MonitorEnter();
    event.begin();
    return event.isEnabled() ? event : null;
  }

  @Override
  public void end(Object begun, Object lock, long holderId) {
    MonitorEnter event = (MonitorEnter) begun;
    event.end();
    if (event.shouldCommit()) {
      Thread holder = Stalls.threadOf(holderId);
      event.monitorClass = lock.getClass();
      event.previousOwner = holder;
      event.previousOwnerName = holder == null ? null : holder.getName();
      event.commit();
    }
  }
}
