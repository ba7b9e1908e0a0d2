package dev.featherlock.instrumentation.internal.weave;

import static org.objectweb.asm.Opcodes.ACC_ABSTRACT;
import static org.objectweb.asm.Opcodes.ACC_INTERFACE;

import dev.featherlock.instrumentation.internal.classfile.ClassOutline;
import dev.featherlock.instrumentation.internal.classfile.JdkClasses;
import dev.featherlock.instrumentation.internal.classfile.MethodOutline;
import dev.featherlock.instrumentation.internal.eligibility.ClassFacts;
import dev.featherlock.instrumentation.internal.eligibility.Eligibility;
import dev.featherlock.instrumentation.internal.eligibility.Trait;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * Predicts, for a class that is being loaded, whether its instances will be taken over and whether
 * it needs lock fields. Its superclasses are loaded after it, so their class files are read.
 *
 * <p>A wrong prediction costs speed or a few bytes, never safety: the runtime decides from what was
 * in fact done to the loaded classes.
 */
final class Prediction {
  private static final int MAX_DEPTH = 100;

  private final Weaver weaver;
  private final ClassLoader loader;
  private final ClassOutline outline;
  private final LoaderRecords records;
  private final List<String> unloadedAncestors = new ArrayList<>();
  private @Nullable List<ClassFacts> hierarchy;

  Prediction(Weaver weaver, ClassLoader loader, ClassOutline outline) {
    this.weaver = weaver;
    this.loader = loader;
    this.outline = outline;
    records = weaver.rewrittenClasses().of(loader);
  }

  /** Notes that a block locks this type, so that it gets fields if it is yet to be loaded. */
  void noteLocked(String type) {
    if (!JdkClasses.isInJavaPackage(type)
        && !type.startsWith("[")
        && !records.classes.containsKey(type)) {
      records.wantsFields.putIfAbsent(type, true);
    }
  }

  boolean takesOverInstances() {
    List<ClassFacts> expected = new ArrayList<>(hierarchy());
    // With storage=fields only a class with lock fields is taken over, so assume that it gets them.
    if (weaver.options().injectsFields() && allowsFields()) {
      expected.set(0, expected.get(0).with(Set.of(Trait.LOCK_FIELDS)));
    }
    return weaver.eligibility().ofInstances(expected).takenOver();
  }

  boolean takesOverClassLock() {
    return weaver.eligibility().ofClassLock(expectedFacts(outline)).takenOver();
  }

  /** Whether the class's instances are known to be locked. Reads no file. */
  boolean isLocked() {
    return isLocked(outline);
  }

  /**
   * Decides whether the class gets fields, and if so forbids them to its superclasses that are not
   * loaded yet.
   */
  boolean addsFields() {
    if (!isLocked() || !allowsFields() || !takesOverInstances()) {
      return false;
    }
    for (ClassFacts ancestor : hierarchy().subList(1, hierarchy().size())) {
      if (ancestor.has(Trait.LOCK_FIELDS)) {
        return false;
      }
    }
    for (String ancestor : unloadedAncestors) {
      records.wantsFields.put(ancestor, false);
    }
    return true;
  }

  private boolean isLocked(ClassOutline type) {
    if (!weaver.options().injectsFields() || type.is(ACC_INTERFACE)) {
      return false;
    }
    // That some objects of an abstract type are locked says little of all its subclasses.
    return type.hasSynchronizedMethod(false)
        || type.uses(MethodOutline.BLOCK_ON_THIS)
        || (!type.is(ACC_ABSTRACT) && records.wantsFields.getOrDefault(type.name(), false));
  }

  private boolean allowsFields() {
    for (ClassFacts type : hierarchy()) {
      if (!Eligibility.allowsFieldsBelow(type)) {
        return false;
      }
    }
    return true;
  }

  private List<ClassFacts> hierarchy() {
    if (hierarchy == null) {
      List<ClassFacts> found = new ArrayList<>();
      found.add(expectedFacts(outline));
      for (String name = outline.superName(); name != null && found.size() < MAX_DEPTH; ) {
        name = addAncestor(name, found);
      }
      hierarchy = found;
    }
    return hierarchy;
  }

  /** Returns the ancestor's superclass, or null if there is none or it is unknown. */
  private @Nullable String addAncestor(String name, List<ClassFacts> found) {
    ClassRecord record = weaver.rewrittenClasses().visibleFrom(loader, name);
    if (record != null) {
      found.add(record.facts());
      return record.superName();
    }
    ClassOutline ancestor = weaver.jdk().outline(name);
    if (ancestor != null) {
      found.add(ClassFacts.ofJdk(ancestor));
      return ancestor.superName();
    }
    ancestor = weaver.unloaded().find(loader, name);
    if (ancestor == null) {
      return null;
    }
    unloadedAncestors.add(name);
    found.add(expectedFacts(ancestor));
    return ancestor.superName();
  }

  private ClassFacts expectedFacts(ClassOutline type) {
    boolean inScope = weaver.options().scope().contains(type.name().replace('/', '.'));
    Set<String> converted = new HashSet<>();
    for (MethodOutline method : type.methods()) {
      if ((inScope || weaver.options().measuring()) && !method.isNative()) {
        converted.add(method.signature());
      }
    }
    return weaver.factsOf(loader, type, converted, type != outline && inScope && isLocked(type));
  }
}
