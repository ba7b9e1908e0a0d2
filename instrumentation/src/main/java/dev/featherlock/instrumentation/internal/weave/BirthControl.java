package dev.featherlock.instrumentation.internal.weave;

import dev.featherlock.runtime.internal.monitor.Monitors;
import dev.featherlock.runtime.internal.storage.Family;
import dev.featherlock.runtime.internal.storage.WeakTable;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * Decides, as classes load, whose constructors may take objects over. An object runs the
 * constructors of all its superclasses, so what is learned of a class is passed up to them.
 *
 * <p>The JVM shows a class to the agent before its superclasses, and defines it after them. So by
 * the time that it can have an instance, each of them has passed through here. This goes by names,
 * in all loaders: which loader will supply a superclass is not known, and needless caution costs
 * only speed.
 */
final class BirthControl {
  /** What is known of a class's descendants, each worse than the one before. */
  enum Caution {
    /** It has some. They may never be locked, so births wait for the runtime to open them. */
    EXTENDED,
    /** One of them must keep the JVM's monitor, so births never open. */
    BARRED,
    /** Native code is given one, which may have been taken over already, and must go back. */
    WITHDRAWN
  }

  private final WeakTable<ClassLoader, LoaderRecords> loaders;

  /** By internal name. */
  private final Map<String, Caution> cautions = new HashMap<>();

  /** The classes whose subclasses have been withdrawn too. */
  private final Set<String> given = new HashSet<>();

  BirthControl(WeakTable<ClassLoader, LoaderRecords> loaders) {
    this.loaders = loaders;
  }

  /**
   * Follows the recording of a class.
   *
   * @param staysWithJvm whether its own facts keep its instances on the JVM's monitor
   * @param certain whether it is known for sure that they may leave it
   */
  synchronized void recorded(
      String name, ClassRecord record, boolean staysWithJvm, boolean certain) {
    Caution caution = cautions.get(name);
    Family family = record.family();
    if (caution == null && certain && family != null) {
      family.openBirths();
    }
    apply(record, staysWithJvm && caution != Caution.WITHDRAWN ? Caution.BARRED : caution);
    raise(record.superName(), Caution.EXTENDED);
  }

  /** Applies to all classes of this name, now or when they come, and to those above them. */
  synchronized void raise(@Nullable String name, Caution caution) {
    if (name == null || name.startsWith("java/")) {
      return;
    }
    Caution before = cautions.get(name);
    if (before == null || before.compareTo(caution) < 0) {
      cautions.put(name, caution);
      for (ClassRecord record : recordsOf(name)) {
        apply(record, caution);
      }
    }
  }

  /** Follows the declaration of a native method with a parameter of this class. */
  synchronized void givenToNativeCode(String type) {
    // With no class of that name yet, there is no object to send back.
    if (recordsOf(type).isEmpty()) {
      raise(type, Caution.BARRED);
    } else if (given.add(type)) {
      raise(type, Caution.WITHDRAWN);
      withdrawBelow(type);
    }
  }

  /** A subclass may have lock fields that the class has not, and so a family of its own. */
  private void withdrawBelow(String name) {
    for (LoaderRecords records : loaders.nodes()) {
      for (Map.Entry<String, ClassRecord> each : records.classes.entrySet()) {
        if (name.equals(each.getValue().superName())) {
          givenToNativeCode(each.getKey());
        }
      }
    }
  }

  private void apply(ClassRecord record, @Nullable Caution caution) {
    if (caution == null) {
      return;
    }
    Family family = record.family();
    if (family != null && caution == Caution.WITHDRAWN) {
      Monitors.withdraw(family);
    } else if (family != null) {
      family.closeBirths(caution == Caution.BARRED);
    }
    raise(record.superName(), caution);
  }

  private List<ClassRecord> recordsOf(String name) {
    List<ClassRecord> found = new ArrayList<>();
    for (LoaderRecords records : loaders.nodes()) {
      ClassRecord record = records.classes.get(name);
      if (record != null) {
        found.add(record);
      }
    }
    return found;
  }
}
