package dev.featherlock.instrumentation.internal.eligibility;

import static org.objectweb.asm.Opcodes.ACC_FINAL;
import static org.objectweb.asm.Opcodes.ACC_PUBLIC;

import dev.featherlock.instrumentation.internal.classfile.ClassOutline;
import dev.featherlock.instrumentation.internal.classfile.MethodOutline;
import java.util.HashSet;
import java.util.Set;

/**
 * The facts about one class that decide whether its objects can be taken over.
 *
 * @param name the binary name
 */
public record ClassFacts(String name, Set<Trait> traits) {
  static final String OBJECT = "java.lang.Object";

  public boolean has(Trait trait) {
    return traits.contains(trait);
  }

  /** The facts of a JDK class, from its own bytecode. */
  public static ClassFacts ofJdk(ClassOutline outline) {
    String name = outline.name().replace('/', '.');
    Set<Trait> traits = new HashSet<>();
    traits.add(Trait.JDK);
    if (!name.equals(OBJECT)) {
      if (outline.hasSynchronizedMethod(false)
          || outline.uses(MethodOutline.BLOCK | MethodOutline.MONITOR_CALL)) {
        traits.add(Trait.JDK_LOCKING);
      }
      if (!outline.is(ACC_PUBLIC) || outline.is(ACC_FINAL)) {
        traits.add(Trait.JDK_PRIVATE);
      }
      if (outline.declaresClone()) {
        traits.add(Trait.DECLARES_CLONE);
      }
    }
    return new ClassFacts(name, traits);
  }

  /**
   * The facts of an application class.
   *
   * @param converted the signatures of the methods that are no longer {@code synchronized}
   */
  public static ClassFacts ofApplication(
      ClassOutline outline, Set<String> converted, boolean hasFields) {
    Set<Trait> traits = new HashSet<>();
    for (MethodOutline method : outline.methods()) {
      if (method.isSynchronized() && !converted.contains(method.signature())) {
        traits.add(
            method.isStatic()
                ? Trait.SYNCHRONIZED_STATIC_METHOD
                : Trait.SYNCHRONIZED_INSTANCE_METHOD);
      }
      if (method.isNative()) {
        traits.add(
            method.isStatic()
                ? Trait.CLASS_REACHES_NATIVE_CODE
                : Trait.INSTANCES_REACH_NATIVE_CODE);
      }
    }
    if (outline.declaresClone()) {
      traits.add(Trait.DECLARES_CLONE);
    }
    if (outline.declaresThreadInspector()) {
      traits.add(Trait.DECLARES_THREAD_INSPECTOR);
    }
    if (outline.hasLockFields() || outline.uses(MethodOutline.RUNTIME_CALL)) {
      traits.add(Trait.OPAQUE);
    }
    if (hasFields) {
      traits.add(Trait.LOCK_FIELDS);
    }
    return new ClassFacts(outline.name().replace('/', '.'), Set.copyOf(traits));
  }

  /** Returns these facts with the given traits added. */
  public ClassFacts with(Set<Trait> more) {
    Set<Trait> all = new HashSet<>(traits);
    all.addAll(more);
    return new ClassFacts(name, Set.copyOf(all));
  }
}
