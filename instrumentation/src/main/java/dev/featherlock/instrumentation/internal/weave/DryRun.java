package dev.featherlock.instrumentation.internal.weave;

import static org.objectweb.asm.Opcodes.ACC_ABSTRACT;
import static org.objectweb.asm.Opcodes.ACC_INTERFACE;

import dev.featherlock.instrumentation.internal.classfile.ClassOutline;
import dev.featherlock.instrumentation.internal.eligibility.ClassFacts;
import dev.featherlock.instrumentation.internal.eligibility.Verdict;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;
import org.objectweb.asm.Type;

/**
 * Weaves class files as if one loader were loading them, and asks for the verdicts by name. No
 * class is defined. Code that locks a class is taken to be loaded before that class.
 */
public final class DryRun {
  private static final String OBJECT = "java/lang/Object";

  private final Weaver weaver;
  private final Map<String, byte[]> classFiles = new TreeMap<>();
  private final Map<String, ClassOutline> outlines = new HashMap<>();
  private final LockedTypes locked = new LockedTypes();
  private final ClassLoader loader = new ClassLoader(null) {};

  /** Whose lock an object would have. */
  public enum Outcome {
    TAKEN_OVER,
    JVM,
    UNDECIDED
  }

  /**
   * The verdict on one sort of lock.
   *
   * @param name a binary name, or {@code X.class} for the lock of a class
   * @param sites the synchronized methods and blocks that lock this type or a superclass
   */
  public record Lock(String name, int sites, Outcome outcome, String reason) {}

  public DryRun(WeaveOptions options, WeaveListener listener) {
    weaver = new Weaver(options, listener);
    weaver.rewrittenClasses().of(loader).latestSource = classFiles::get;
  }

  /**
   * Adds a class file. As on a class path, the first of a name wins.
   *
   * @throws RuntimeException if it cannot be read
   */
  public void add(byte[] classFile) {
    ClassOutline outline = ClassOutline.read(classFile);
    if (!classFiles.containsKey(outline.name()) && weaver.jdk().outline(outline.name()) == null) {
      locked.add(outline, classFile);
      classFiles.put(outline.name(), classFile);
      outlines.put(outline.name(), outline);
    }
  }

  /** The number of classes. */
  public int size() {
    return classFiles.size();
  }

  /** The binary names of the classes. */
  public List<String> names() {
    return classFiles.keySet().stream().map(DryRun::displayName).toList();
  }

  /** Weaves every class, with a call of the listener for each, and returns the verdicts by name. */
  public List<Lock> finish() {
    for (String type : locked.instances.keySet()) {
      weaver.rewrittenClasses().of(loader).wantsFields.put(type, true);
    }
    classFiles.forEach(
        (name, classFile) -> weaver.weave(loader, name, classFile, DefinitionKind.LOAD));
    Set<String> types = new HashSet<>(classFiles.keySet());
    types.addAll(locked.instances.keySet());
    List<Lock> locks = new ArrayList<>();
    for (String type : types) {
      List<String> ancestry = ancestry(type);
      int sites = 0;
      for (String each : ancestry) {
        // A block on Object can lock any object, so counting those blocks would list every class.
        sites += each.equals(type) || isOurs(each) ? locked.instances.getOrDefault(each, 0) : 0;
      }
      if (sites > 0) {
        locks.add(ofInstances(type, ancestry, sites));
      }
    }
    locked.classLocks.forEach((type, sites) -> locks.add(ofClassLock(type, sites)));
    locks.sort(Comparator.comparing(Lock::name));
    return locks;
  }

  private Lock ofInstances(String type, List<String> ancestry, int sites) {
    String name = displayName(type);
    List<ClassFacts> hierarchy = new ArrayList<>();
    for (String each : ancestry) {
      ClassFacts facts = factsOf(each);
      if (facts == null) {
        String subject = each.equals(type) ? "it" : "its superclass " + displayName(each);
        return new Lock(name, sites, Outcome.UNDECIDED, subject + " is not among the inputs");
      }
      hierarchy.add(facts);
    }
    return isOpenEnded(type)
        ? new Lock(name, sites, Outcome.UNDECIDED, "it depends on the class of each object")
        : lock(name, sites, weaver.eligibility().ofInstances(hierarchy));
  }

  /** Whether a declared type says nothing of the objects behind it. */
  private boolean isOpenEnded(String type) {
    ClassOutline outline = outlineOf(type);
    if (outline == null) {
      return false;
    }
    return isOurs(type)
        ? outline.is(ACC_INTERFACE)
        : (outline.is(ACC_ABSTRACT) || type.equals(OBJECT) || type.equals("java/lang/Class"))
            && !weaver.eligibility().isAlwaysJvm(type);
  }

  private Lock ofClassLock(String type, int sites) {
    String name = displayName(type) + ".class";
    ClassFacts facts = factsOf(type);
    return facts == null
        ? new Lock(name, sites, Outcome.UNDECIDED, "it is not among the inputs")
        : lock(name, sites, weaver.eligibility().ofClassLock(facts));
  }

  private static Lock lock(String name, int sites, Verdict verdict) {
    return new Lock(
        name, sites, verdict.takenOver() ? Outcome.TAKEN_OVER : Outcome.JVM, verdict.reason());
  }

  /** A type and its superclasses, as far as they are known. A cycle ends the list. */
  private List<String> ancestry(String type) {
    Set<String> names = new LinkedHashSet<>();
    for (String name = type; name != null && names.add(name); ) {
      ClassOutline outline = outlineOf(name);
      name = outline == null ? null : outline.superName();
    }
    return List.copyOf(names);
  }

  private boolean isOurs(String type) {
    return outlines.containsKey(type);
  }

  private @Nullable ClassOutline outlineOf(String type) {
    return isOurs(type) ? outlines.get(type) : weaver.jdk().outline(type);
  }

  private @Nullable ClassFacts factsOf(String type) {
    if (isOurs(type) || type.startsWith("[")) {
      return weaver.rewrittenClasses().factsOf(loader, type);
    }
    ClassOutline outline = weaver.jdk().outline(type);
    return outline == null ? null : ClassFacts.ofJdk(outline);
  }

  private static String displayName(String type) {
    return Type.getObjectType(type).getClassName();
  }
}
