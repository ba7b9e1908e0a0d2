package dev.featherlock.agent.internal.startup;

import dev.featherlock.agent.internal.options.Log;
import java.lang.instrument.ClassFileTransformer;
import java.lang.instrument.Instrumentation;
import java.lang.reflect.Field;
import java.util.Map;
import java.util.Set;
import java.util.jar.JarFile;
import jdk.internal.misc.Unsafe;

/**
 * Transforms the classes that load during a transformation, which are those of the JDK that the
 * rewriter is the first to need. While a thread is inside one of an agent's transformers, the JDK
 * calls none of that agent's transformers on that thread. So the jar is loaded again as a second
 * agent, in the way that {@code java -jar} loads one.
 */
final class NestedLoads {
  private static final String SECOND_AGENT = "dev.featherlock.agent.internal.launch.SecondAgent";

  private NestedLoads() {}

  /** Adds the transformer to a second agent. Failure is a warning. */
  static void showTo(ClassFileTransformer transformer, Instrumentation jvm, JarFile jar, Log log) {
    Map<String, Set<Module>> export =
        Map.of("sun.instrument", Set.of(NestedLoads.class.getModule()));
    jvm.redefineModule(
        Instrumentation.class.getModule(), Set.of(), export, Map.of(), Set.of(), Map.of());
    try {
      Class<?> secondAgent = onClassPath(jvm, jar);
      Class.forName("sun.instrument.InstrumentationImpl")
          .getMethod("loadAgent", String.class)
          .invoke(null, jar.getName());
      takeInstrumentation(secondAgent).addTransformer(transformer);
    } catch (ReflectiveOperationException | RuntimeException failure) {
      log.warn(
          "classes that load while another is rewritten will not share its locks; move the jar to"
              + " a path of ASCII characters: "
              + (failure.getCause() != null ? failure.getCause() : failure));
    }
  }

  /**
   * Loads the second agent's class from the class path, where the JVM will look for it. The jar is
   * on that path already, unless another agent has started this one.
   */
  private static Class<?> onClassPath(Instrumentation jvm, JarFile jar)
      throws ClassNotFoundException {
    try {
      return ClassLoader.getSystemClassLoader().loadClass(SECOND_AGENT);
    } catch (ClassNotFoundException notYet) {
      jvm.appendToSystemClassLoaderSearch(jar);
      return ClassLoader.getSystemClassLoader().loadClass(SECOND_AGENT);
    }
  }

  /**
   * Takes the value from a private field. An accessor would give it to the application too, which
   * can see that class.
   */
  private static Instrumentation takeInstrumentation(Class<?> secondAgent) {
    Field field = secondAgent.getDeclaredFields()[0];
    Unsafe unsafe = Unsafe.getUnsafe();
    return (Instrumentation)
        unsafe.getAndSetReference(
            unsafe.staticFieldBase(field), unsafe.staticFieldOffset(field), null);
  }
}
