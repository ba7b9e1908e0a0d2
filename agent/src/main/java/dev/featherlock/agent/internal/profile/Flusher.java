package dev.featherlock.agent.internal.profile;

import java.lang.instrument.Instrumentation;
import java.lang.reflect.Method;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import jdk.jfr.FlightRecorder;
import org.jspecify.annotations.Nullable;

/**
 * Makes the flight recorder deliver its events now, and not at its next periodic flush. The JDK has
 * no public method for that.
 */
final class Flusher {
  private final List<Runnable> steps = new ArrayList<>();

  /** On a JDK that is not as expected, it does nothing. */
  Flusher(Instrumentation jvm) {
    Module jfr = FlightRecorder.class.getModule();
    String utilities = jfr.getPackages().contains("jdk.jfr.internal.util") ? ".util" : "";
    Map<String, Set<Module>> exports = new HashMap<>();
    exports.put("jdk.jfr.internal", Set.of(getClass().getModule()));
    exports.put("jdk.jfr.internal" + utilities, Set.of(getClass().getModule()));
    try {
      jvm.redefineModule(jfr, Set.of(), exports, Map.of(), Set.of(), Map.of());
      Class<?> type = Class.forName("jdk.jfr.internal.MetadataRepository");
      Object repository = type.getMethod("getInstance").invoke(null);
      Method flush = type.getMethod("flush");
      Method wake =
          Class.forName("jdk.jfr.internal" + utilities + ".Utils").getMethod("notifyFlush");
      steps.add(() -> call(flush, repository));
      steps.add(() -> call(wake, null));
    } catch (ReflectiveOperationException | IllegalArgumentException otherJdk) {
      steps.clear();
    }
  }

  void flush() {
    steps.forEach(Runnable::run);
  }

  private static void call(Method method, @Nullable Object receiver) {
    try {
      method.invoke(receiver);
    } catch (ReflectiveOperationException notNow) {
      // The events will arrive with the recorder's next periodic flush.
    }
  }
}
