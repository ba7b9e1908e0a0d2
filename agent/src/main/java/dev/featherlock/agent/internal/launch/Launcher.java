package dev.featherlock.agent.internal.launch;

import java.io.File;
import java.io.IOException;
import java.io.PrintStream;
import java.lang.instrument.Instrumentation;
import java.lang.reflect.InvocationTargetException;
import java.net.URI;
import java.net.URISyntaxException;
import java.security.CodeSource;
import java.util.jar.JarFile;
import org.jspecify.annotations.Nullable;

/** The jar's entry points. Each hands over to a class in the {@link PrivateLoader}. */
public final class Launcher {
  /** The prefix of the internal names of this package's classes. */
  public static final String PACKAGE = "dev/featherlock/agent/internal/launch/";

  private static final String INTERNAL = "dev.featherlock.agent.internal.";

  /** Kept, so that a later attach or detach finds the agent that is there already. */
  private static @Nullable PrivateLoader loader;

  private Launcher() {}

  /** Called by the JVM for {@code -javaagent}. */
  public static void premain(@Nullable String arguments, Instrumentation jvm) {
    try {
      enter("startup.Startup", "premain", arguments, jvm);
    } catch (Throwable failure) {
      // An exception from premain would abort the JVM.
      System.err.println("[featherlock] warning: the agent could not start: " + failure);
    }
  }

  /** Called by a running JVM for each attach and detach. */
  public static void agentmain(@Nullable String arguments, Instrumentation jvm) throws Throwable {
    enter("attach.Requests", "agentmain", arguments, jvm);
  }

  /** Called for {@code java -jar}. */
  public static void main(String[] words) throws IOException, ReflectiveOperationException {
    Object exitCode =
        loader()
            .loadClass(INTERNAL + "cli.CommandLine")
            .getMethod("run", String[].class, File.class, PrintStream.class, PrintStream.class)
            .invoke(null, words, ownJar(), System.out, System.err);
    System.exit((Integer) exitCode);
  }

  private static void enter(
      String type, String method, @Nullable String arguments, Instrumentation jvm)
      throws Throwable {
    try {
      loader()
          .loadClass(INTERNAL + type)
          .getMethod(method, String.class, Instrumentation.class, JarFile.class)
          .invoke(null, arguments, jvm, loader().jar);
    } catch (InvocationTargetException e) {
      throw e.getCause() != null ? e.getCause() : e;
    }
  }

  private static synchronized PrivateLoader loader() throws IOException {
    if (loader == null) {
      loader = new PrivateLoader(ownJar());
    }
    return loader;
  }

  private static File ownJar() throws IOException {
    try {
      CodeSource source = Launcher.class.getProtectionDomain().getCodeSource();
      if (source != null && source.getLocation() != null) {
        return new File(source.getLocation().toURI());
      }
      // The boot loader, for one, gives its classes no source.
      String url = String.valueOf(Launcher.class.getResource("Launcher.class"));
      return new File(new URI(url.substring("jar:".length(), url.lastIndexOf("!/"))));
    } catch (URISyntaxException | IllegalArgumentException | IndexOutOfBoundsException e) {
      throw new IOException("Featherlock cannot find its own jar", e);
    }
  }
}
