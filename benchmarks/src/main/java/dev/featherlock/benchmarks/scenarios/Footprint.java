package dev.featherlock.benchmarks.scenarios;

import dev.featherlock.benchmarks.probe.Probe;
import java.io.IOException;
import java.lang.management.ManagementFactory;
import java.lang.management.MemoryMXBean;
import java.lang.ref.Reference;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Collections;
import java.util.function.Consumer;
import java.util.function.Supplier;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Reports the bytes that the agent needs once, and those that each kind of object retains. */
public final class Footprint {
  private static final int OBJECTS = 50_000;

  /** Enough for a lock that is set up lazily to have been set up. */
  private static final int OFTEN = 500;

  private static final MemoryMXBean MEMORY = ManagementFactory.getMemoryMXBean();

  private Footprint() {}

  /** With a compressed header it has no padding in which an added field could hide. */
  static final class Plain {
    int value;
  }

  /** As {@link Plain}, with a synchronized method. */
  static final class Lockable {
    int value;

    synchronized void increment() {
      value++;
    }
  }

  /** Takes no arguments. */
  public static void main(String[] args) throws IOException {
    // The search for any agent's class opens every jar on the class path, whose indexes take
    // megabytes. A search in vain does the same for the plain JVM.
    Collections.list(ClassLoader.getSystemResources("no such resource"));
    // The lock's classes load on first use, and belong to the fixed cost.
    bytesEach(1, Lockable::new, Lockable::increment);
    Probe.reportCount("heap", liveHeap());
    Probe.reportCount("non-heap", MEMORY.getNonHeapMemoryUsage().getUsed());
    reportResidentSet();

    Probe.report("plain", bytesEach(OBJECTS, Plain::new, plain -> plain.value++));
    Probe.report("lockable", bytesEach(OBJECTS, Lockable::new, lockable -> lockable.value++));
    Probe.report("locked", bytesEach(OBJECTS, Lockable::new, Lockable::increment));
    Plain tally = new Plain();
    Probe.report("bare", bytesEach(OBJECTS, Object::new, lock -> lockBriefly(lock, tally)));
  }

  private static void lockBriefly(Object lock, Plain tally) {
    synchronized (lock) {
      tally.value++;
    }
  }

  private static <T> double bytesEach(int count, Supplier<T> factory, Consumer<T> use) {
    Object[] retained = new Object[count];
    long before = liveHeap();
    for (int i = 0; i < count; i++) {
      T object = factory.get();
      retained[i] = object;
      for (int time = 0; time < OFTEN; time++) {
        use.accept(object);
      }
    }
    try {
      return (liveHeap() - before) / (double) count;
    } finally {
      Reference.reachabilityFence(retained);
    }
  }

  private static long liveHeap() {
    System.gc();
    return MEMORY.getHeapMemoryUsage().getUsed();
  }

  private static void reportResidentSet() throws IOException {
    Path status = Path.of("/proc/self/status");
    if (Files.isReadable(status)) {
      Matcher resident = Pattern.compile("VmRSS:\\s*(\\d+) kB").matcher(Files.readString(status));
      if (resident.find()) {
        Probe.reportCount("resident", 1024 * Long.parseLong(resident.group(1)));
      }
    }
  }
}
