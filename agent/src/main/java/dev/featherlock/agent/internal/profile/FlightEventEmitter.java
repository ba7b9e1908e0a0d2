package dev.featherlock.agent.internal.profile;

import dev.featherlock.runtime.internal.events.FlightEvents;
import dev.featherlock.runtime.internal.vm.Owners;
import dev.featherlock.runtime.internal.vm.Threads;
import jdk.jfr.Category;
import jdk.jfr.Description;
import jdk.jfr.Event;
import jdk.jfr.FlightRecorder;
import jdk.jfr.Label;
import jdk.jfr.Name;
import jdk.jfr.Threshold;
import org.jspecify.annotations.Nullable;

/**
 * Emits a flight recorder event for each wait at the agent's locks, as the JVM does for its own
 * monitors.
 */
public final class FlightEventEmitter implements FlightEvents.Emitter {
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

  private FlightEventEmitter() {}

  /**
   * This must not be called on the lock path, since it loads classes and waits for the recorder.
   */
  public static void register() {
    FlightRecorder.register(MonitorEnter.class);
    Thread unused = Threads.find(Threads.currentId());
    FlightEvents.emitter = new FlightEventEmitter();
  }

  @Override
  public @Nullable Object begin(long holderId) {
    try {
      MonitorEnter event = new MonitorEnter();
      if (!event.isEnabled()) {
        return null;
      }
      event.begin();
      // This thread holds the lock next, and whoever waits then finds it without a search.
      boolean unused = Owners.enrol(Threads.currentId());
      event.previousOwner = Threads.find(holderId);
      return event;
    } catch (VirtualMachineError unrecorded) {
      return null;
    }
  }

  @Override
  public void end(Object begun, Object lock) {
    MonitorEnter event = (MonitorEnter) begun;
    event.end();
    if (event.shouldCommit()) {
      Thread holder = event.previousOwner;
      event.monitorClass = lock.getClass();
      event.previousOwnerName = holder == null ? null : holder.getName();
      event.commit();
    }
  }
}
