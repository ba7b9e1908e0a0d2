package dev.featherlock.agent.internal.startup;

import dev.featherlock.agent.internal.options.Log;
import dev.featherlock.agent.internal.options.OptionException;
import dev.featherlock.agent.internal.options.Options;
import dev.featherlock.agent.internal.options.Printable;
import dev.featherlock.agent.internal.options.Version;
import java.io.IOException;
import java.lang.instrument.Instrumentation;
import java.util.jar.JarFile;
import org.jspecify.annotations.Nullable;

/**
 * Starts the agent before {@code main}. It names no class of the runtime, which is not defined yet.
 */
public final class Startup {
  private static final int EXIT_BAD_OPTION = 2;

  private Startup() {}

  /** Starts the agent, or stops the JVM if an option is wrong. */
  public static void premain(@Nullable String arguments, Instrumentation jvm, JarFile jar)
      throws IOException {
    Phases phases = new Phases();
    try {
      start(Options.parse(arguments), jvm, jar, phases);
    } catch (OptionException e) {
      // An exception from premain would abort the JVM with a stack trace and a fatal error.
      System.err.println("[featherlock] " + Printable.of(String.valueOf(e.getMessage())));
      System.exit(EXIT_BAD_OPTION);
    }
  }

  private static void start(Options options, Instrumentation jvm, JarFile jar, Phases phases)
      throws IOException, OptionException {
    Log log = new Log(options.log());
    for (String warning : options.warnings()) {
      log.warn(warning);
    }
    if (options.algorithm().equals(Options.OFF)) {
      log.info("Featherlock " + Version.VALUE + ": algorithm=off");
    } else if (!jvm.isRetransformClassesSupported()) {
      log.warn(
          "the agent stays off: the agent that started it needs Can-Retransform-Classes: true in"
              + " its manifest");
    } else if (isTraining(jvm)) {
      log.warn(
          "the agent stays off in a run that trains an AOT cache, since the JVM cannot archive a"
              + " JDK that an agent has changed. Runs that use the cache get the agent");
    } else if (BootRuntime.isDefined()) {
      options.checkAlgorithm();
      log.warn("the agent is running already, so this second one and its options are ignored");
    } else {
      phases.ended("options");
      Installation.install(options, jvm, jar, BootRuntime.define(jvm, options), log, phases);
    }
  }

  /**
   * Whether this run trains an AOT cache. The JVM is asked, since its flags may also come from
   * files and the environment.
   */
  private static boolean isTraining(Instrumentation jvm) {
    BootRuntime.exportInternals(jvm, Startup.class.getModule());
    try {
      Class<?> sharing = Class.forName("jdk.internal.misc.CDS");
      return (Boolean) sharing.getMethod("isDumpingStaticArchive").invoke(null);
    } catch (ReflectiveOperationException noAotCaches) {
      return false;
    }
  }
}
