package dev.featherlock.agent.internal.startup;

import dev.featherlock.agent.internal.launch.Launcher;
import dev.featherlock.runtime.internal.monitor.Monitors;
import java.io.IOException;
import java.io.InputStream;
import java.lang.instrument.Instrumentation;
import java.util.ArrayList;
import java.util.Enumeration;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.jar.JarEntry;
import java.util.jar.JarFile;
import jdk.internal.misc.Unsafe;
import org.objectweb.asm.ClassReader;

/**
 * Defines the runtime in the boot loader, where every loader finds it and HotSpot honours its
 * annotations. Appending to the boot class path would do too, but it turns off class data sharing
 * for the application, with a warning.
 */
final class BootRuntime {
  /** How the internal names of the runtime's classes begin. */
  static final String PACKAGE = "dev/featherlock/runtime/";

  private final Map<String, byte[]> undefined = new LinkedHashMap<>();
  private final List<Class<?>> defined = new ArrayList<>();

  private BootRuntime() {}

  /** Whether an agent has done this already, in this JVM. */
  static boolean isDefined() {
    return Class.forName(Object.class.getModule(), Monitors.FACADE.replace('/', '.')) != null;
  }

  /** Defines every class, as the boot loader could not find one later. None is initialised. */
  static BootRuntime define(Instrumentation jvm, JarFile jar) throws IOException {
    exportInternals(jvm, BootRuntime.class.getModule());
    BootRuntime runtime = new BootRuntime();
    for (Enumeration<JarEntry> entries = jar.entries(); entries.hasMoreElements(); ) {
      JarEntry entry = entries.nextElement();
      String name = entry.getName();
      if (name.startsWith(Launcher.FOLDER + PACKAGE)
          && name.endsWith(".class")
          && !name.endsWith("package-info.class")) {
        try (InputStream in = jar.getInputStream(entry)) {
          runtime.undefined.put(
              name.substring(Launcher.FOLDER.length(), name.lastIndexOf('.')),
              in.readNBytes((int) entry.getSize()));
        }
      }
    }
    while (!runtime.undefined.isEmpty()) {
      runtime.define(runtime.undefined.keySet().iterator().next());
    }
    exportInternals(jvm, runtime.defined.get(0).getModule());
    runtime.defined.add(Facade.define());
    return runtime;
  }

  /** Initialises every class now. Later the stack might overflow there, and the class be lost. */
  void initialise() {
    for (Class<?> type : defined) {
      Unsafe.getUnsafe().ensureClassInitialized(type);
    }
  }

  /** Lets an unnamed module of ours use the JDK's internals, and be called by the JDK. */
  static void exportInternals(Instrumentation jvm, Module ours) {
    Set<Module> to = Set.of(ours);
    jvm.redefineModule(
        Object.class.getModule(),
        to,
        Map.of("jdk.internal.misc", to, "jdk.internal.access", to),
        Map.of(),
        Set.of(),
        Map.of());
  }

  private void define(String name) {
    byte[] classFile = undefined.remove(name);
    if (classFile != null) {
      ClassReader reader = new ClassReader(classFile);
      define(String.valueOf(reader.getSuperName()));
      for (String implemented : reader.getInterfaces()) {
        define(implemented);
      }
      defined.add(defineInBoot(name, classFile));
    }
  }

  static Class<?> defineInBoot(String name, byte[] classFile) {
    return Unsafe.getUnsafe().defineClass(name, classFile, 0, classFile.length, null, null);
  }
}
