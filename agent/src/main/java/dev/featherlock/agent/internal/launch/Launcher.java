package dev.featherlock.agent.internal.launch;

import java.io.File;
import java.io.IOException;
import java.lang.instrument.Instrumentation;
import java.lang.reflect.InvocationTargetException;
import java.net.URISyntaxException;
import java.util.jar.JarFile;
import org.jspecify.annotations.Nullable;

/** The jar's entry points. Each hands over to a class in the {@link PrivateLoader}. */
public final class Launcher {
  private Launcher() {}

  /** Called by the JVM for {@code -javaagent}. */
  public static void premain(@Nullable String arguments, Instrumentation jvm) throws Throwable {
    PrivateLoader loader = new PrivateLoader(ownJar());
    try {
      loader
          .loadClass("dev.featherlock.agent.internal.startup.Startup")
          .getMethod("premain", String.class, Instrumentation.class, JarFile.class)
          .invoke(null, arguments, jvm, loader.jar());
    } catch (InvocationTargetException e) {
      throw e.getCause() != null ? e.getCause() : e;
    }
  }

  private static File ownJar() throws IOException {
    try {
      return new File(Launcher.class.getProtectionDomain().getCodeSource().getLocation().toURI());
    } catch (URISyntaxException | IllegalArgumentException e) {
      throw new IOException("Featherlock cannot find its own jar", e);
    }
  }
}
