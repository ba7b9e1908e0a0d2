package dev.featherlock.agent.internal.startup;

import dev.featherlock.agent.internal.options.Options;
import dev.featherlock.runtime.internal.config.Settings;
import dev.featherlock.runtime.internal.monitor.Monitors;
import dev.featherlock.runtime.internal.profile.Profile;
import java.io.IOException;
import java.lang.instrument.Instrumentation;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import jdk.internal.misc.Unsafe;

/**
 * Defines the runtime in the boot loader, where every loader finds it and HotSpot honours its
 * annotations. Appending to the boot class path would do too, but it turns off class data sharing
 * for the application, with a warning.
 */
final class BootRuntime {
  /** The prefix of the internal names of the runtime's classes. */
  static final String PACKAGE = "dev/featherlock/runtime/";

  private static final String ALGORITHMS = PACKAGE + "internal/algorithm/";

  private static final List<String> FOR_MEASURING =
      List.of(
          PACKAGE + "internal/profile/",
          PACKAGE + "internal/snapshot/",
          PACKAGE + "internal/probe/");

  private final List<Class<?>> defined = new ArrayList<>();

  private BootRuntime() {}

  /** Whether some agent has already defined the runtime in this JVM. */
  static boolean isDefined() {
    return Class.forName(Object.class.getModule(), Monitors.FACADE.replace('/', '.')) != null;
  }

  /**
   * Defines every class that the options need, as the boot loader could not find one later. None is
   * initialised.
   */
  static BootRuntime define(Instrumentation jvm, Options options) throws IOException {
    exportInternals(jvm, BootRuntime.class.getModule());
    BootRuntime runtime = new BootRuntime();
    String algorithm = options.algorithm();
    boolean papers = !algorithm.equals(Settings.ADAPTIVE) && !algorithm.equals(Options.OBSERVE);
    for (String name : Packed.text("runtime.txt").split("\n", -1)) {
      if ((papers || !isFromAPaper(name)) && (options.measuring() || !isForMeasuring(name))) {
        runtime.defined.add(defineInBoot(name));
      }
    }
    exportInternals(jvm, runtime.defined.get(0).getModule());
    runtime.defined.add(Facade.define(options.measuring()));
    return runtime;
  }

  /** Whether this is one of the papers' locks. They use each other, so all are defined or none. */
  private static boolean isFromAPaper(String name) {
    return name.startsWith(ALGORITHMS)
        && (name.endsWith("Lock") || name.contains("Lock$"))
        && !name.contains("Adaptive");
  }

  private static boolean isForMeasuring(String name) {
    for (String prefix : FOR_MEASURING) {
      if (name.startsWith(prefix)) {
        return true;
      }
    }
    return false;
  }

  /**
   * Initialises every class now. Later an initialiser might overflow the stack, which would make
   * its class unusable for good.
   */
  void initialise() {
    if (Settings.measuring()) {
      Profile.install();
    }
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
        Map.of("jdk.internal.misc", to, "jdk.internal.access", to, "jdk.internal.vm", to),
        Map.of(),
        Set.of(),
        Map.of());
  }

  /** Defines in the boot loader the class file that has this name in the agent's jar. */
  static Class<?> defineInBoot(String file) throws IOException {
    byte[] classFile = Packed.bytes(file.concat(".class"));
    return Unsafe.getUnsafe().defineClass(null, classFile, 0, classFile.length, null, null);
  }
}
