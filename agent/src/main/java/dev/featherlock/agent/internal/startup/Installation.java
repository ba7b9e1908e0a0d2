package dev.featherlock.agent.internal.startup;

import dev.featherlock.agent.internal.monitoring.Monitoring;
import dev.featherlock.agent.internal.options.Log;
import dev.featherlock.agent.internal.options.OptionException;
import dev.featherlock.agent.internal.options.Options;
import dev.featherlock.agent.internal.options.Version;
import dev.featherlock.agent.internal.threads.Daemons;
import dev.featherlock.instrumentation.internal.cache.RewriteCache;
import dev.featherlock.instrumentation.internal.weave.LoadedClasses;
import dev.featherlock.instrumentation.internal.weave.WeaveOptions;
import dev.featherlock.instrumentation.internal.weave.Weaver;
import dev.featherlock.runtime.internal.accounting.Overheads;
import dev.featherlock.runtime.internal.config.Settings;
import dev.featherlock.runtime.internal.monitor.JdkHooks;
import dev.featherlock.runtime.internal.monitor.Monitors;
import dev.featherlock.runtime.internal.vm.OwnWork;
import java.io.IOException;
import java.lang.instrument.Instrumentation;
import java.lang.instrument.UnmodifiableClassException;
import java.util.Arrays;
import java.util.Map;
import java.util.Set;
import java.util.jar.JarFile;
import jdk.internal.misc.Unsafe;
import jdk.internal.misc.VM;

/** Connects the runtime, the weaver and the JVM. */
final class Installation {
  private Installation() {}

  static void install(
      Options options,
      Instrumentation jvm,
      JarFile jar,
      BootRuntime runtime,
      Log log,
      Phases phases)
      throws IOException, OptionException {
    phases.ended("define");
    Thread directive = Daemons.create("directive", new CompilerDirective(jvm, log));
    directive.start();
    boolean observing = options.algorithm().equals(Options.OBSERVE);
    WeaveOptions weaving =
        new WeaveOptions(options.scope(), options.storage(), observing, options.measuring());
    RewriteCache cache = Caching.open(options, log);
    phases.ended("cache");
    Weaver weaver = new Weaver(weaving, new Outcomes(log), cache);
    LoadedClasses classes = weaver.loadedClasses();
    phases.ended("weaver");
    Settings.install(options.algorithm(), options.measuring(), new PrivilegedEligibility(classes));
    options.checkAlgorithm();
    runtime.initialise();
    phases.ended("initialise");
    OwnWork.trust(Installation.class.getClassLoader());
    if (options.measuring()) {
      Packed.holdLibraries();
    }

    connectModules(jvm);
    Transformer transformer =
        new Transformer(
            weaver, cache, observing, options.measuring(), options.metricsPort() != null);
    EarlyClasses early = new EarlyClasses(jvm, transformer, weaver, cache);
    // The loaded classes are examined on another core while this thread loads the rewriter. Those
    // that load meanwhile are examined below.
    Thread survey = Daemons.create("survey", early);
    survey.start();
    try {
      transformer.warmUp();
    } catch (RuntimeException unsupported) {
      log.warn(
          "the agent stays off, because it cannot work with this JDK: " + unsupported.getMessage());
      return;
    }
    phases.ended("rehearse");
    awaitEnd(directive);
    awaitEnd(survey);
    early.run();
    phases.ended("survey");
    Thread preloading = Daemons.create("preloading", new Preloading());
    preloading.start();
    NestedLoads.showTo(transformer.forNestedLoads(), jvm, jar, log);
    jvm.addTransformer(transformer, true);
    try {
      early.retransform();
      awaitEnd(preloading);
      MissedClasses missed =
          new MissedClasses(jvm, transformer, new Repair(jvm, transformer, weaver, log));
      JdkHooks.install(new Definitions(transformer, weaver, missed, observing));
      transformer.startConfirming();
      early.retransformLate();
      weaver.lookForOldFrames();
      if (!observing) {
        missed.start();
      }
    } catch (UnmodifiableClassException
        | RuntimeException
        | LinkageError
        | VirtualMachineError failure) {
      awaitEnd(preloading);
      Monitors.withdrawAll();
      log.warn(
          "classes loaded before the agent could not be rewritten, so all locks stay with the JVM: "
              + failure);
    }
    if (early.outsideTheJdk() > 0 && usesAotCache()) {
      log.warn(
          "classes that an AOT cache loads before the agent are slow to rewrite, and their"
              + " synchronized methods keep the JVM's monitor. Train it with -XX:-AOTClassLinking");
    }
    JdkHooks.resolveFacade(ClassLoader.getPlatformClassLoader());
    JdkHooks.resolveFacade(ClassLoader.getSystemClassLoader());
    phases.ended("retransform");
    String untested =
        Processors.warning(System.getProperty("os.arch", ""), Unsafe.getUnsafe().addressSize());
    if (untested != null) {
      log.warn(untested);
    }
    log.info(
        "Featherlock "
            + Version.VALUE
            + ": algorithm="
            + options.algorithm()
            + ", storage="
            + options.storageName());
    IdlePatterns.watch(options.scope(), jvm, log);
    if (options.measuring()) {
      Monitoring.start(options, jvm, classes, cache, log);
    }
    phases.ended("publish");
    Overheads.STARTING.set(phases.log(log));
    Overheads.REWRITING.set(0);
  }

  /**
   * Lets the agent read constant pools and use the JDK's cleaner, and lets the patched {@code
   * java.instrument} call the runtime.
   */
  private static void connectModules(Instrumentation jvm) {
    Set<Module> agent = Set.of(Installation.class.getModule());
    Map<String, Set<Module>> exports =
        Map.of("jdk.internal.reflect", agent, "jdk.internal.ref", agent);
    jvm.redefineModule(Object.class.getModule(), Set.of(), exports, Map.of(), Set.of(), Map.of());
    Set<Module> runtime = Set.of(JdkHooks.class.getModule());
    jvm.redefineModule(
        Instrumentation.class.getModule(), runtime, Map.of(), Map.of(), Set.of(), Map.of());
  }

  private static boolean usesAotCache() {
    return Arrays.toString(VM.getRuntimeArguments()).contains("-XX:AOTCache=");
  }

  /**
   * Waits for a start-up thread. None may still run the JDK's original code once locks are taken
   * over, or be alive when {@code main} starts.
   */
  private static void awaitEnd(Thread helper) {
    try {
      helper.join();
    } catch (InterruptedException interrupt) {
      Thread.currentThread().interrupt();
    }
  }
}
