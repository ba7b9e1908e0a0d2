package dev.featherlock.agent.internal.startup;

import dev.featherlock.agent.internal.monitoring.Monitoring;
import dev.featherlock.agent.internal.options.Log;
import dev.featherlock.agent.internal.options.OptionException;
import dev.featherlock.agent.internal.options.Options;
import dev.featherlock.agent.internal.options.Version;
import dev.featherlock.instrumentation.internal.weave.LoadedClasses;
import dev.featherlock.instrumentation.internal.weave.WeaveOptions;
import dev.featherlock.instrumentation.internal.weave.Weaver;
import dev.featherlock.runtime.internal.config.Settings;
import dev.featherlock.runtime.internal.monitor.JdkHooks;
import dev.featherlock.runtime.internal.monitor.Monitors;
import dev.featherlock.runtime.internal.vm.OwnWork;
import java.lang.instrument.Instrumentation;
import java.lang.instrument.UnmodifiableClassException;
import java.util.jar.JarFile;

/** Connects the runtime, the weaver and the JVM. */
final class Installation {
  private Installation() {}

  static void install(
      Options options, Instrumentation jvm, JarFile jar, BootRuntime runtime, Log log)
      throws OptionException {
    boolean observing = options.algorithm().equals(Options.OBSERVE);
    WeaveOptions weaving =
        new WeaveOptions(options.scope(), options.storage(), observing, options.measuring());
    Weaver weaver = new Weaver(weaving, new Outcomes(log));
    LoadedClasses classes = weaver.loadedClasses();
    Settings.install(options.algorithm(), options.measuring(), new PrivilegedPolicy(classes));
    options.checkAlgorithm();
    runtime.initialise();
    OwnWork.trust(Installation.class.getClassLoader());
    CompilerDirective.add(jvm, log);

    Transformer transformer = new Transformer(weaver, observing, options.metricsPort() != null);
    try {
      transformer.rehearse();
    } catch (RuntimeException unsupported) {
      log.warn(
          "the agent stays off, because it cannot work with this JDK: " + unsupported.getMessage());
      return;
    }
    EarlyClasses early = new EarlyClasses(jvm, transformer, weaver.jdk());
    early.survey();
    JdkHooks.install(transformer);
    NestedLoads.showTo(transformer.forNestedLoads(), jvm, jar, log);
    jvm.addTransformer(transformer, true);
    try {
      early.retransform();
      weaver.lookForOldFrames();
    } catch (UnmodifiableClassException | RuntimeException | LinkageError | InternalError failure) {
      Monitors.retire();
      log.warn(
          "classes loaded before the agent could not be rewritten, so all locks stay with the JVM: "
              + failure);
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
      Monitoring.start(options, classes, log);
    }
  }
}
