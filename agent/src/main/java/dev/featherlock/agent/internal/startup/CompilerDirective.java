package dev.featherlock.agent.internal.startup;

import static java.nio.charset.StandardCharsets.US_ASCII;

import dev.featherlock.agent.internal.options.Log;
import java.io.File;
import java.io.FileOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.lang.instrument.Instrumentation;
import java.lang.reflect.Method;
import java.util.Map;
import java.util.Set;
import jdk.internal.misc.Unsafe;

/**
 * Has HotSpot compile the rewriter with C1 only. C2 would spend up to half a second on each of its
 * largest methods, just when the application's hot methods are waiting to be compiled. Those would
 * then reach C2 late, callers before callees, and get worse code for good.
 *
 * <p>This does what {@code jcmd Compiler.directives_add} does. The public way to that command, the
 * platform's MBean server, would start logging before the application has configured it.
 */
final class CompilerDirective implements Runnable {
  private static final String DIRECTIVE =
      "[{match: \"dev/featherlock/instrumentation/*.*\", c2: {Exclude: true}}]";
  private static final String PACKAGE = "com.sun.management.internal";

  private final Instrumentation jvm;
  private final Log log;

  CompilerDirective(Instrumentation jvm, Log log) {
    this.jvm = jvm;
    this.log = log;
  }

  /** Needs {@code jdk.management} and a temporary directory. Without them only speed is lost. */
  @Override
  public void run() {
    try {
      // The initialiser of this class loads the native library.
      Module management = Class.forName(PACKAGE + ".PlatformMBeanProviderImpl").getModule();
      Map<String, Set<Module>> opened = Map.of(PACKAGE, Set.of(getClass().getModule()));
      jvm.redefineModule(management, Set.of(), Map.of(), opened, Set.of(), Map.of());
      if (hasC1()) {
        addThroughFile();
      }
    } catch (IOException | ReflectiveOperationException | RuntimeException | LinkageError failure) {
      log.debug("the rewriter will compete with the application for the JIT: " + failure);
    }
  }

  /** Without C1, an excluded method would be interpreted for ever. */
  private static boolean hasC1() throws ReflectiveOperationException {
    String flags = run("VM.flags");
    return !flags.contains("-TieredCompilation") && !flags.contains("CompilationMode=high-only");
  }

  private static void addThroughFile() throws IOException, ReflectiveOperationException {
    // File.createTempFile would set up the security providers before main, for its SecureRandom.
    String name = "featherlock-" + Long.toHexString(System.nanoTime());
    File file = new File(System.getProperty("java.io.tmpdir"), name);
    if (!file.createNewFile()) {
      throw new IOException(file + " exists");
    }
    try {
      try (OutputStream out = new FileOutputStream(file)) {
        out.write(DIRECTIVE.getBytes(US_ASCII));
      }
      run("Compiler.directives_add \"" + file + "\"");
    } finally {
      file.delete();
    }
  }

  private static String run(String command) throws ReflectiveOperationException {
    Class<?> type = Class.forName(PACKAGE + ".DiagnosticCommandImpl");
    Method execute = type.getDeclaredMethod("executeDiagnosticCommand", String.class);
    execute.setAccessible(true);
    return String.valueOf(execute.invoke(Unsafe.getUnsafe().allocateInstance(type), command));
  }
}
