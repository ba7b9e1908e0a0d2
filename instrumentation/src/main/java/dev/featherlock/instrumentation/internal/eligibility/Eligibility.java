package dev.featherlock.instrumentation.internal.eligibility;

import static org.objectweb.asm.Opcodes.ACC_INTERFACE;

import dev.featherlock.instrumentation.internal.classfile.ClassOutline;
import dev.featherlock.instrumentation.internal.classfile.JdkClasses;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import org.jspecify.annotations.Nullable;

/**
 * Decides whether an object may be taken over, or must keep the JVM's monitor.
 *
 * <p>An object may leave the JVM's monitor only if all code that can lock it will check its mode.
 * Blocks can be made to check, wherever they are, and the rewriter does that to every block but
 * those for which {@link #isAlwaysJvm} holds. Synchronized methods that keep their flag, and native
 * code, cannot; so objects that they can reach stay with the JVM. The rule for objects and the rule
 * for blocks must agree, which is why both are in this class.
 */
public final class Eligibility {
  private static final Verdict IN_FIELDS = new Verdict(true, "lock state in injected fields");
  private static final Verdict IN_TABLE = new Verdict(true, "lock state in the side table");
  private static final Verdict OBSERVED = Verdict.jvm("the agent only observes");
  private static final Verdict OUT_OF_SCOPE =
      Verdict.jvm("left out by the include and exclude options");
  private static final Verdict NO_FIELDS =
      Verdict.jvm("it has no injected fields, and storage=fields");

  private static final Verdict OLD_FRAMES =
      Verdict.jvm("a thread was running code that locks when the agent started");

  private final JdkClasses jdk;
  private final Scope scope;
  private final Storage storage;
  private final boolean observing;
  private final Map<String, Boolean> alwaysJvm = new ConcurrentHashMap<>();
  private volatile boolean oldFrames;

  public Eligibility(JdkClasses jdk, Scope scope, Storage storage, boolean observing) {
    this.jdk = jdk;
    this.scope = scope;
    this.storage = storage;
    this.observing = observing;
  }

  /**
   * Notes that some thread is in a method that locks and that was entered before the agent started.
   * Such a frame is never rewritten, so the objects that it is likely to lock stay with the JVM:
   * plain objects, and those of the classes that were there then.
   */
  public void noteOldFrames() {
    oldFrames = true;
  }

  /**
   * Decides for the instances of a class.
   *
   * @param hierarchy the class, and then its superclasses
   */
  public Verdict ofInstances(List<ClassFacts> hierarchy) {
    ClassFacts type = hierarchy.get(0);
    if (type.has(Trait.JDK) && !type.name().equals(ClassFacts.OBJECT)) {
      return Verdict.jvm("it is a class of the JDK");
    }
    boolean hasFields = false;
    for (ClassFacts each : hierarchy) {
      hasFields |= each.has(Trait.LOCK_FIELDS);
    }
    Verdict excluded = exclusion(type);
    if (excluded != null) {
      return excluded;
    }
    // Superclasses come first, so that the reason names the class where the obstacle starts.
    for (int i = hierarchy.size() - 1; i >= 0; i--) {
      ClassFacts each = hierarchy.get(i);
      String obstacle = isExcluded(each) ? "is excluded" : obstacle(each, hasFields);
      if (obstacle != null) {
        return Verdict.jvm((i == 0 ? "it " : "its superclass " + each.name() + " ") + obstacle);
      }
    }
    return hasFields ? IN_FIELDS : storage == Storage.FIELDS ? NO_FIELDS : IN_TABLE;
  }

  /**
   * Whether this class's own facts keep its instances with the JVM, whatever its superclasses are.
   */
  public boolean isObstacle(ClassFacts type) {
    return !scope.contains(type.name()) || isExcluded(type) || obstacle(type, false) != null;
  }

  /**
   * Whether an exclusion applies to this class and its subclasses. That of a JDK class is not
   * inherited, or excluding Object would exclude everything.
   */
  private boolean isExcluded(ClassFacts type) {
    return type.has(Trait.IMPLEMENTS_EXCLUDED)
        || (!type.has(Trait.JDK) && scope.excludes(type.name()));
  }

  private static @Nullable String obstacle(ClassFacts type, boolean hasFields) {
    if (type.has(Trait.OPAQUE)) {
      return "is an array or a hidden class, or its code is unknown";
    }
    if (type.has(Trait.JDK_LOCKING)) {
      return "belongs to the JDK and does locking of its own";
    }
    if (type.has(Trait.JDK_PRIVATE)) {
      return "is internal to the JDK";
    }
    if (type.has(Trait.INSTANCES_REACH_NATIVE_CODE)) {
      return "is passed to native code, which may lock it";
    }
    if (type.has(Trait.SYNCHRONIZED_INSTANCE_METHOD)) {
      return "has a synchronized method that was not rewritten: the class is excluded, was loaded"
          + " before the agent, or has bytecode that cannot be restructured";
    }
    if (hasFields && !allowsFieldsBelow(type)) {
      return "belongs to the JDK and would copy the lock in clone()";
    }
    return null;
  }

  /** Decides for a {@code Class} object, which static synchronized methods lock. */
  public Verdict ofClassLock(ClassFacts type) {
    if (type.has(Trait.JDK) || type.has(Trait.OPAQUE)) {
      return Verdict.jvm("it is a class of the JDK, an array or a hidden class");
    }
    Verdict excluded = exclusion(type);
    if (excluded != null) {
      return excluded;
    }
    if (storage == Storage.FIELDS) {
      return NO_FIELDS;
    }
    if (type.has(Trait.CLASS_REACHES_NATIVE_CODE)) {
      return Verdict.jvm("it is passed to native code, which may lock it");
    }
    if (type.has(Trait.SYNCHRONIZED_STATIC_METHOD)) {
      return Verdict.jvm("it has a static synchronized method that was not rewritten");
    }
    return IN_TABLE;
  }

  private @Nullable Verdict exclusion(ClassFacts type) {
    if (oldFrames && (type.has(Trait.PREDATES_AGENT) || type.name().equals(ClassFacts.OBJECT))) {
      return OLD_FRAMES;
    }
    return observing ? OBSERVED : scope.contains(type.name()) ? null : OUT_OF_SCOPE;
  }

  /**
   * Whether subclasses may be given lock fields. A {@code clone} method of the JDK is not
   * rewritten, and would copy them.
   */
  public static boolean allowsFieldsBelow(ClassFacts type) {
    return !(type.has(Trait.JDK) && type.has(Trait.DECLARES_CLONE));
  }

  /**
   * Whether every object of a static type has the JVM's monitor, so that code which locks it needs
   * no change. That is so if the type is, or extends, a JDK class that is an obstacle in {@link
   * #ofInstances}. The verifier does not enforce interface types, so they prove nothing.
   *
   * @param type an internal name or an array's descriptor, known to be the JDK's if the JDK has it
   */
  public boolean isAlwaysJvm(String type) {
    if (type.startsWith("[")) {
      return true;
    }
    if (type.equals("java/lang/Object") || type.equals("java/lang/Class")) {
      return false;
    }
    Boolean known = alwaysJvm.get(type);
    if (known == null) {
      ClassOutline outline = jdk.outline(type);
      known = outline != null && isAlwaysJvm(outline);
      if (known || !jdk.hasFailed()) {
        alwaysJvm.put(type, known);
      }
    }
    return known;
  }

  /** As {@link #isAlwaysJvm(String)}, for a class of the JDK's loaders whose outline is at hand. */
  public boolean isAlwaysJvm(ClassOutline jdkClass) {
    String parent = jdkClass.superName();
    if (jdkClass.is(ACC_INTERFACE) || parent == null || jdkClass.name().equals("java/lang/Class")) {
      return false;
    }
    return obstacle(ClassFacts.ofJdk(jdkClass), false) != null || isAlwaysJvm(parent);
  }
}
