package dev.featherlock.agent.internal.startup;

import dev.featherlock.agent.internal.options.Log;
import dev.featherlock.agent.internal.options.Options;
import dev.featherlock.agent.internal.options.Version;
import dev.featherlock.instrumentation.internal.weave.WeaveOptions;
import dev.featherlock.instrumentation.internal.weave.Weaver;
import dev.featherlock.runtime.internal.config.Settings;
import dev.featherlock.runtime.internal.profile.Snapshots;
import dev.featherlock.runtime.internal.vm.OwnWork;
import java.io.IOException;
import java.lang.instrument.Instrumentation;
import org.jspecify.annotations.Nullable;

/** The part of start-up that an agent needs when it attaches to a running JVM. */
public final class LateStart {
  private static @Nullable BootRuntime uninitialised;

  private LateStart() {}

  /** Whether any agent has put the runtime into this JVM. */
  public static boolean hasRuntime() {
    return BootRuntime.isDefined();
  }

  /** Defines the runtime. It must be called once, before any class of the runtime is used. */
  public static synchronized void defineRuntime(Instrumentation jvm, Options options)
      throws IOException {
    Packed.holdLibraries();
    uninitialised = BootRuntime.define(jvm, options);
  }

  /** Sets the runtime to observe, and returns a new weaver for it. */
  public static synchronized Weaver observe(Options options, Log log) {
    Weaver weaver =
        new Weaver(
            new WeaveOptions(options.scope(), options.storage(), true, true), new Outcomes(log));
    Observer.install(weaver, options);
    if (uninitialised != null) {
      uninitialised.initialise();
      uninitialised = null;
    }
    return weaver;
  }

  /** This is a separate class because verifying its code loads a class of the runtime. */
  private static final class Observer {
    static void install(Weaver weaver, Options options) {
      OwnWork.trust(LateStart.class.getClassLoader());
      Settings.install(Options.OBSERVE, true, weaver.loadedClasses());
      Snapshots.describe(options.storageName(), Version.VALUE);
    }
  }
}
