package dev.featherlock.instrumentation.internal.weave;

import dev.featherlock.instrumentation.internal.classfile.JdkClasses;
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
 * Decides, as classes load, which constructors may reserve their objects at allocation. An object
 * runs the constructors of all its superclasses, so what is learned of a class is passed up to
 * them.
 *
 * <p>A class is recorded before the JVM publishes it, and so before it can have an instance. A
 * restriction applies to the classes of one name in all loaders, since a needless one costs only
 * speed.
 *
 * <p>Any step can fail for lack of heap or stack. The definition then fails, and may be tried
 * again. So a restriction is noted only after it has been applied.
 */
final class AllocationControl {
  /** A limit that subclasses put on a class. Each is stricter than the one before. */
  enum Restriction {
    /**
     * The class has subclasses, which may never be locked. Reserving at allocation waits until the
     * runtime enables it.
     */
    EXTENDED,
    /** A subclass must keep the JVM's monitor, so reserving at allocation is never enabled. */
    BARRED,
    /** Native code is given instances, and any that are taken over already must be handed back. */
    WITHDRAWN
  }

  private final WeakTable<ClassLoader, LoaderRecords> loaders;

  /** The restriction on each class, by internal name. */
  private final Map<String, Restriction> restrictions = new HashMap<>();

  /** The classes that native code is given, once they and their subclasses have been withdrawn. */
  private final Set<String> given = new HashSet<>();

  AllocationControl(WeakTable<ClassLoader, LoaderRecords> loaders) {
    this.loaders = loaders;
  }

  /**
   * Applies the restrictions on a class that has just been recorded, and restricts its
   * superclasses.
   *
   * @param staysWithJvm whether its own facts keep its instances on the JVM's monitor
   * @param certain whether it is known for sure that they may leave it
   */
  synchronized void recorded(
      String name, ClassRecord record, boolean staysWithJvm, boolean certain) {
    Restriction restriction = restrictions.get(name);
    Domain domain = record.domain();
    if (restriction == null && certain && domain != null) {
      domain.enableReservingAtAllocation();
    }
    restriction =
        staysWithJvm && restriction != Restriction.WITHDRAWN ? Restriction.BARRED : restriction;
    if (restriction != null) {
      apply(domain, restriction);
    }
    raise(record.superName(), restriction != null ? restriction : Restriction.EXTENDED);
  }

  /** Restricts all present and future classes of this name, and their superclasses. */
  synchronized void raise(@Nullable String name, Restriction restriction) {
    if (name == null || !needs(name, restriction)) {
      return;
    }
    List<String> names = new ArrayList<>(List.of(name));
    for (int i = 0; i < names.size(); i++) {
      for (ClassRecord record : recordsOf(names.get(i))) {
        apply(record.domain(), restriction);
        String above = record.superName();
        if (above != null && needs(above, restriction) && !names.contains(above)) {
          names.add(above);
        }
      }
    }
    for (int i = names.size() - 1; i >= 0; i--) {
      restrictions.put(names.get(i), restriction);
    }
  }

  private boolean needs(String name, Restriction restriction) {
    Restriction before = restrictions.get(name);
    return !JdkClasses.isInJavaPackage(name)
        && (before == null || before.compareTo(restriction) < 0);
  }

  /** Called for the declaration of a native method with a parameter of this class. */
  synchronized void givenToNativeCode(String type) {
    // With no class of that name yet, there is no object to hand back.
    if (recordsOf(type).isEmpty()) {
      raise(type, Restriction.BARRED);
    } else if (!given.contains(type)) {
      Set<String> names = withSubclasses(type);
      for (String name : names) {
        raise(name, Restriction.WITHDRAWN);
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

  /**
   * Returns the names of a class and its subclasses. A subclass may add lock fields, and so have a
   * domain of its own.
   */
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

  private static void apply(@Nullable Domain domain, Restriction restriction) {
    if (domain != null && restriction == Restriction.WITHDRAWN) {
      Monitors.withdraw(domain);
    } else if (domain != null) {
      domain.disableReservingAtAllocation(restriction == Restriction.BARRED);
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
