package dev.featherlock.agent.internal.attach;

import dev.featherlock.agent.internal.options.OptionException;
import dev.featherlock.agent.internal.options.Options;
import dev.featherlock.agent.internal.startup.LateStart;
import java.io.IOException;
import java.lang.instrument.Instrumentation;
import java.util.Map;
import java.util.Objects;
import java.util.Properties;
import java.util.Set;
import java.util.jar.JarFile;
import org.jspecify.annotations.Nullable;

/** Answers each {@link Protocol} request. It names no class of the runtime, which may be absent. */
public final class Requests {
  private static boolean everAttached;
  private static @Nullable Session session;

  /** How long earlier attaches have measured. The counters continue from their values. */
  private static long earlierNanos;

  private Requests() {}

  /** Called on the JVM's attach listener, where an exception would only be printed. */
  public static synchronized void agentmain(
      @Nullable String arguments, Instrumentation jvm, JarFile jar)
      throws ReflectiveOperationException {
    String reply;
    try {
      String request = Objects.toString(arguments, "");
      reply = request.equals(Protocol.DETACH) ? detach() : attach(request, jvm);
    } catch (OptionException | IOException e) {
      reply = String.valueOf(e.getMessage());
    } catch (RuntimeException | LinkageError e) {
      reply = "the agent failed: " + e;
    }
    agentProperties(jvm).setProperty(Protocol.REPLY, reply);
  }

  private static String attach(String arguments, Instrumentation jvm)
      throws OptionException, IOException {
    Options options = Options.parse(Protocol.OBSERVING + arguments, new Properties(), Map.of());
    if (!options.algorithm().equals(Options.OBSERVE)) {
      return Protocol.ONLY_OBSERVES;
    }
    if (session != null) {
      return "Featherlock is attached already, at " + session.url() + "; detach it first";
    }
    if (!everAttached) {
      if (LateStart.hasRuntime()) {
        return "it was started with the agent, so it can't be attached to; for figures start it"
            + " with metrics.port or report";
      }
      LateStart.defineRuntime(jvm, options);
      everAttached = true;
    }
    session = new Session(options, jvm, earlierNanos);
    return Protocol.DONE + session.start();
  }

  private static String detach() {
    Session ending = session;
    if (ending == null) {
      return Protocol.NOT_ATTACHED;
    }
    session = null;
    earlierNanos = ending.measuredNanos();
    return Protocol.DONE + ending.end();
  }

  private static Properties agentProperties(Instrumentation jvm)
      throws ReflectiveOperationException {
    Map<String, Set<Module>> export = Map.of("jdk.internal.vm", Set.of(Requests.class.getModule()));
    jvm.redefineModule(Object.class.getModule(), Set.of(), export, Map.of(), Set.of(), Map.of());
    return (Properties)
        Class.forName("jdk.internal.vm.VMSupport").getMethod("getAgentProperties").invoke(null);
  }
}
