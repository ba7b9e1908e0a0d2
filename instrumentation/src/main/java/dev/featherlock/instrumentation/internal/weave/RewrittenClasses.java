package dev.featherlock.instrumentation.internal.weave;

import dev.featherlock.instrumentation.internal.classfile.ClassOutline;
import dev.featherlock.instrumentation.internal.classfile.JdkClasses;
import dev.featherlock.instrumentation.internal.classfile.MethodOutline;
import dev.featherlock.instrumentation.internal.eligibility.ClassFacts;
import dev.featherlock.instrumentation.internal.eligibility.Eligibility;
import dev.featherlock.instrumentation.internal.eligibility.Trait;
import dev.featherlock.instrumentation.internal.weave.AllocationControl.Restriction;
import dev.featherlock.runtime.internal.storage.WeakTable;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import org.objectweb.asm.Type;

/**
 * The record of what was done to each class. A class that is not recorded is {@linkplain
 * Trait#OPAQUE opaque}, and keeps the JVM's monitor.
 */
final class RewrittenClasses {
  private final JdkClasses jdk;
  private final WeakTable<ClassLoader, LoaderRecords> loaders = new WeakTable<>();

  private final AllocationControl allocations = new AllocationControl(loaders);
  private final Eligibility eligibility;

  RewrittenClasses(JdkClasses jdk, Eligibility eligibility) {
    this.jdk = jdk;
    this.eligibility = eligibility;
  }

  LoaderRecords of(ClassLoader loader) {
    LoaderRecords records = loaders.find(loader);
    return records != null ? records : loaders.putIfAbsent(loader, new LoaderRecords(loader));
  }

  /** If this throws, it may be called again for the same name. */
  void remember(ClassLoader loader, ClassOutline outline, ClassRecord record) {
    LoaderRecords records = of(loader);
    records.classes.put(outline.name(), record);
    allocations.recorded(
        outline.name(), record, eligibility.isObstacle(record.facts()), isSurelyTakenOver(record));
    for (MethodOutline method : outline.methods()) {
      for (Type parameter : nativeParameters(method)) {
        // This comes first, so that a LockedClass that is made too late for the withdrawal below
        // finds its class ineligible.
        records.nativeParameters.add(parameter.getInternalName());
        if (parameter.getSort() == Type.OBJECT) {
          allocations.givenToNativeCode(parameter.getInternalName());
        }
      }
    }
  }

  /** Only in {@code java.*} does a superclass's name say which class it is before it is loaded. */
  private boolean isSurelyTakenOver(ClassRecord record) {
    if (record.domain() == null) {
      return false;
    }
    List<ClassFacts> hierarchy = new ArrayList<>(List.of(record.facts()));
    for (String name = record.superName(); name != null; ) {
      ClassOutline ancestor = JdkClasses.isInJavaPackage(name) ? jdk.outline(name) : null;
      if (ancestor == null) {
        return false;
      }
      hierarchy.add(ClassFacts.ofJdk(ancestor));
      name = ancestor.superName();
    }
    return eligibility.ofInstances(hierarchy).takenOver();
  }

  private static Type[] nativeParameters(MethodOutline method) {
    try {
      return method.isNative() ? Type.getArgumentTypes(method.descriptor()) : new Type[0];
    } catch (IllegalArgumentException | IndexOutOfBoundsException damaged) {
      // The JVM will refuse the class.
      return new Type[0];
    }
  }

  /** Notes a subclass that gets no record of its own, and so keeps the JVM's monitor. */
  void noteUnrecorded(@Nullable String superName) {
    allocations.raise(superName, Restriction.BARRED);
  }

  /** Notes a class that was not seen. Any record of its name is from a definition that failed. */
  void noteMissed(Class<?> type) {
    of(type.getClassLoader()).classes.remove(internalName(type));
    Class<?> parent = type.getSuperclass();
    noteUnrecorded(parent == null ? null : internalName(parent));
  }

  /** The record that a loader which asks its parents would find by this internal name. */
  @Nullable ClassRecord visibleFrom(ClassLoader loader, String name) {
    for (ClassLoader at = loader; at != null && !JdkClasses.isJdkLoader(at); at = at.getParent()) {
      ClassRecord record = of(at).classes.get(name);
      if (record != null) {
        return record;
      }
    }
    return null;
  }

  @Nullable ClassRecord recordOf(Class<?> type) {
    ClassLoader loader = type.getClassLoader();
    return loader == null || type.isHidden() ? null : of(loader).classes.get(internalName(type));
  }

  /** The facts of a loaded class and its superclasses, in that order. */
  List<ClassFacts> hierarchyOf(Class<?> type) {
    List<ClassFacts> hierarchy = new ArrayList<>();
    for (Class<?> each = type; each != null; each = each.getSuperclass()) {
      hierarchy.add(factsOf(each));
    }
    return hierarchy;
  }

  ClassFacts factsOf(Class<?> type) {
    ClassLoader loader = type.getClassLoader();
    String name = internalName(type);
    if (loader == null || JdkClasses.isJdkLoader(loader)) {
      ClassOutline outline = jdk.outline(name);
      return outline != null
          ? ClassFacts.ofJdk(outline)
          : new ClassFacts(type.getName(), Set.of(Trait.JDK, Trait.OPAQUE));
    }
    return type.isHidden()
        ? new ClassFacts(type.getName(), Set.of(Trait.OPAQUE))
        : factsOf(loader, name);
  }

  /** The facts of the application class with this internal name. */
  ClassFacts factsOf(ClassLoader loader, String name) {
    ClassRecord record = of(loader).classes.get(name);
    if (record == null) {
      return new ClassFacts(name.replace('/', '.'), Set.of(Trait.OPAQUE));
    }
    return of(loader).nativeParameters.contains(name)
        ? record.facts().with(Set.of(Trait.INSTANCES_REACH_NATIVE_CODE))
        : record.facts();
  }

  private static String internalName(Class<?> type) {
    return type.getName().replace('.', '/');
  }
}
