package dev.featherlock.agent.internal.report;

import dev.featherlock.runtime.internal.snapshot.ClassCounts;
import dev.featherlock.runtime.internal.snapshot.SiteCounts;
import java.lang.instrument.Instrumentation;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import jdk.internal.misc.Unsafe;
import org.jspecify.annotations.Nullable;

/** Finds the class that declares a field, which code may reach by way of a subclass. */
final class FieldNames {
  private final Instrumentation jvm;
  private final Map<String, String> known = new HashMap<>();

  FieldNames(Instrumentation jvm) {
    this.jvm = jvm;
  }

  /**
   * For each {@code owner.name} in the code, the declaring class's binary name with the field's.
   */
  synchronized Map<String, String> of(List<ClassCounts> locks) {
    Map<String, Class<?>> loaded = new HashMap<>();
    for (ClassCounts lock : locks) {
      for (SiteCounts site : lock.sites()) {
        String field = site.location().field();
        if (field != null && !known.containsKey(field)) {
          if (loaded.isEmpty()) {
            Stream.<Class<?>>of(jvm.getAllLoadedClasses())
                .forEach(type -> loaded.put(type.getName(), type));
          }
          String owner = field.substring(0, field.lastIndexOf('.')).replace('/', '.');
          String name = field.substring(field.lastIndexOf('.') + 1);
          Class<?> declaring = declaring(loaded.get(owner), name);
          known.put(field, (declaring != null ? declaring.getName() : owner) + "." + name);
        }
      }
    }
    return Map.copyOf(known);
  }

  /** In the JVM's own order (JVMS 5.4.3.2). */
  private static @Nullable Class<?> declaring(@Nullable Class<?> type, String field) {
    if (type == null || declares(type, field)) {
      return type;
    }
    for (Class<?> implemented : type.getInterfaces()) {
      Class<?> found = declaring(implemented, field);
      if (found != null) {
        return found;
      }
    }
    return declaring(type.getSuperclass(), field);
  }

  /** Not by reflection, which would have the application's loader load every field's type. */
  private static boolean declares(Class<?> type, String field) {
    try {
      return Unsafe.getUnsafe().objectFieldOffset(type, field) >= 0;
    } catch (InternalError absentOrStatic) {
      return String.valueOf(absentOrStatic.getMessage()).contains(" static ");
    }
  }
}
