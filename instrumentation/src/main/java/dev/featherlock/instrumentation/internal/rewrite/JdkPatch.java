package dev.featherlock.instrumentation.internal.rewrite;

import dev.featherlock.runtime.internal.monitor.JdkHooks;
import dev.featherlock.runtime.internal.monitor.ReflectiveCalls;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * The few classes of {@code java.base} that are made to call the runtime's {@code JdkHooks} and
 * {@code ReflectiveCalls}. Each patch fails if the JDK lacks what it expects, and then the agent
 * does not start.
 */
public enum JdkPatch {
  /** Hidden classes, lambdas among them, bypass every transformer. This method defines them all. */
  HIDDEN_CLASSES(null, Set.of("defineClass")),
  STACK_TO_REWRITE("java/lang/ClassLoader", Set.of("preDefineClass")),
  /**
   * The JVM calls {@code addClass} before it publishes a class. A loader calls {@code
   * postDefineClass} afterwards.
   */
  DEFINITIONS("java/lang/ClassLoader", Set.of("addClass", "postDefineClass")),
  REDEFINITIONS(
      "sun/instrument/InstrumentationImpl", Set.of("retransformClasses", "redefineClasses")),
  FIELDS("jdk/internal/reflect/Reflection", Set.of("filterFields")),
  SERIAL_VERSION("java/io/ObjectStreamClass", Set.of("computeDefaultSUID")),
  THREAD_STATE("java/lang/Thread", Set.of("getState")),
  INTERRUPT_STATUS("java/lang/Thread", Set.of("isInterrupted")),
  VIRTUAL_INTERRUPT_STATUS("java/lang/VirtualThread", Set.of("isInterrupted")),
  THREAD_START("java/lang/Thread", Set.of("start")),
  SECURITY_MANAGER("java/lang/System", Set.of("getSecurityManager")),
  CONNECTIONS("sun/nio/ch/Net", Set.of("connect")),
  REFLECTION("java/lang/reflect/Method", Set.of("invoke")),
  METHOD_HANDLES(
      "java/lang/invoke/MethodHandles$Lookup",
      Set.of("findVirtual", "findSpecial", "findStatic", "bind", "unreflect", "unreflectSpecial"));

  // The internal names of the classes that patches call. They are here because this class is
  // initialised before main, when that cannot fail, and JdkPatcher may be first used much later.
  static final String HOOKS = JdkHooks.class.getName().replace('.', '/');
  static final String CALLS = ReflectiveCalls.class.getName().replace('.', '/');

  private final @Nullable String className;

  @SuppressWarnings("ImmutableEnumChecker") // Set.of is immutable.
  private final Set<String> methods;

  JdkPatch(@Nullable String className, Set<String> methods) {
    this.className = className;
    this.methods = methods;
  }

  /** The internal name of the class to patch, given that of the JDK's {@code JavaLangAccess}. */
  public String className(String javaLangAccess) {
    return className == null ? javaLangAccess : className;
  }

  /**
   * Whether the patch is of any use on this JDK.
   *
   * @param observing whether every object keeps the JVM's monitor
   * @param serving whether the agent has a port
   */
  public boolean isWanted(boolean observing, boolean measuring, boolean serving) {
    return switch (this) {
      case SERIAL_VERSION, HIDDEN_CLASSES, DEFINITIONS -> true;
      case SECURITY_MANAGER -> Runtime.version().feature() < 24;
      case CONNECTIONS -> serving;
      case THREAD_START -> measuring || !observing;
      default -> !observing;
    };
  }

  /** Whether a JDK that lacks what this patches has no need of it, or can do without. */
  public boolean isOptional() {
    return this == VIRTUAL_INTERRUPT_STATUS || this == CONNECTIONS;
  }

  Set<String> methods() {
    return methods;
  }
}
