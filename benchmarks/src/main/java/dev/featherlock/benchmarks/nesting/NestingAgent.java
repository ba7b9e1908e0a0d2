package dev.featherlock.benchmarks.nesting;

import java.lang.instrument.ClassFileTransformer;
import java.lang.instrument.Instrumentation;
import java.security.ProtectionDomain;
import org.jspecify.annotations.Nullable;

/** Makes application classes tell {@link Depths} of each monitor that they enter and leave. */
public final class NestingAgent implements ClassFileTransformer {
  private NestingAgent() {}

  /** The agent's entry point. */
  public static void premain(@Nullable String options, Instrumentation jvm) {
    jvm.addTransformer(new NestingAgent());
  }

  @Override
  public byte @Nullable [] transform(
      @Nullable ClassLoader loader,
      @Nullable String name,
      @Nullable Class<?> redefined,
      @Nullable ProtectionDomain domain,
      byte[] bytes) {
    boolean ofTheJdk = loader == null || loader.equals(ClassLoader.getPlatformClassLoader());
    if (ofTheJdk
        || name == null
        || name.startsWith("org/objectweb/asm/")
        || name.startsWith("dev/featherlock/benchmarks/nesting/")) {
      return null;
    }
    return MonitorReporter.rewrite(bytes);
  }
}
