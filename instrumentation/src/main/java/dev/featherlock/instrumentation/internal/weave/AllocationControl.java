package dev.featherlock.instrumentation.internal.weave;

import dev.featherlock.runtime.internal.monitor.Monitors;
import dev.featherlock.runtime.internal.storage.Domain;
import dev.featherlock.runtime.internal.storage.LockedClass;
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
 * <p>A class is recorded before the JVM publishes it, and so before it can have an instance. This
 * goes by names, in all loaders, since needless caution costs only speed.
 *
 * <p>Any step can fail for lack of heap or stack. The class is then refused, and may come again. So
 * a caution is noted only once it has been applied, and is never taken for done before it is.
 */
final class AllocationControl {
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

  AllocationControl(WeakTable<ClassLoader, LoaderRecords> loaders) {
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
    Domain domain = record.domain();
    if (caution == null && certain && domain != null) {
      domain.enableReservingAtAllocation();
    }
    caution = staysWithJvm && caution != Caution.WITHDRAWN ? Caution.BARRED : caution;
    if (caution != null) {
      apply(domain, caution);
    }
    raise(record.superName(), caution != null ? caution : Caution.EXTENDED);
  }

  /** Applies to all classes of this name, now or when they come, and to those above them. */
  synchronized void raise(@Nullable String name, Caution caution) {
    if (name == null || !needs(name, caution)) {
      return;
    }
    List<String> names = new ArrayList<>(List.of(name));
    for (int i = 0; i < names.size(); i++) {
      for (ClassRecord record : recordsOf(names.get(i))) {
        apply(record.domain(), caution);
        String above = record.superName();
        if (above != null && needs(above, caution) && !names.contains(above)) {
          names.add(above);
        }
      }
    }
    for (int i = names.size() - 1; i >= 0; i--) {
      cautions.put(names.get(i), caution);
    }
  }

  private boolean needs(String name, Caution caution) {
    Caution before = cautions.get(name);
    return !name.startsWith("java/") && (before == null || before.compareTo(caution) < 0);
  }

  /** Follows the declaration of a native method with a parameter of this class. */
  synchronized void givenToNativeCode(String type) {
    // With no class of that name yet, there is no object to send back.
    if (recordsOf(type).isEmpty()) {
      raise(type, Caution.BARRED);
    } else if (!given.contains(type)) {
      Set<String> names = withSubclasses(type);
      for (String name : names) {
        raise(name, Caution.WITHDRAWN);
      }
      // A class without lock fields has a domain in the side table, once it has been locked.
      for (Object each : LockedClass.all()) {
        if (each instanceof LockedClass lockedClass
            && !lockedClass.hasFields()
            && names.contains(lockedClass.name.replace('.', '/'))) {
          Monitors.withdraw(lockedClass.domain);
        }
      }
      given.addAll(names);
    }
  }

  /** A subclass may have lock fields that the class has not, and so a domain of its own. */
  private Set<String> withSubclasses(String type) {
    Set<String> names = new HashSet<>(List.of(type));
    for (boolean grown = true; grown; ) {
      grown = false;
      for (LoaderRecords records : loaders.nodes()) {
        for (Map.Entry<String, ClassRecord> each : records.classes.entrySet()) {
          grown |= names.contains(each.getValue().superName()) && names.add(each.getKey());
        }
      }
    }
    return names;
  }

  private static void apply(@Nullable Domain domain, Caution caution) {
    if (domain != null && caution == Caution.WITHDRAWN) {
      Monitors.withdraw(domain);
    } else if (domain != null) {
      domain.disableReservingAtAllocation(caution == Caution.BARRED);
    }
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
