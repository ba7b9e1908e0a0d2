package dev.featherlock.agent.internal.cli;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.sun.tools.attach.AgentInitializationException;
import com.sun.tools.attach.AgentLoadException;
import com.sun.tools.attach.AttachNotSupportedException;
import com.sun.tools.attach.VirtualMachine;
import com.sun.tools.attach.VirtualMachineDescriptor;
import dev.featherlock.agent.internal.attach.Protocol;
import dev.featherlock.agent.internal.options.Log;
import dev.featherlock.agent.internal.options.OptionException;
import dev.featherlock.agent.internal.options.Options;
import dev.featherlock.agent.internal.options.Printable;
import java.io.File;
import java.io.IOException;
import java.io.PrintStream;
import java.util.List;
import java.util.Locale;
import java.util.Objects;

/** The commands {@code attach} and {@code detach}. It needs the module {@code jdk.attach}. */
final class Attacher {
  /** The most that the attach mechanism accepts for the jar's path and the options together. */
  private static final int MAX_REQUEST_BYTES = 1023;

  private static final int MAX_NAME_LENGTH = 120;

  private final File agentJar;
  private final PrintStream out;

  Attacher(File agentJar, PrintStream out) {
    this.agentJar = agentJar;
    this.out = out;
  }

  void attach(Arguments arguments) throws CommandException, OptionException {
    Options options = Options.parse(Protocol.OBSERVING + arguments.options());
    String request = request(options);
    options.warnings().forEach(new Log(options.log())::warn);
    if (arguments.operands().isEmpty()) {
      list();
      return;
    }
    String pid = pid("attach", arguments);
    send(pid, request);
    out.println("To undo: java -jar " + agentJar + " detach " + pid);
  }

  void detach(Arguments arguments) throws CommandException {
    if (!arguments.options().isEmpty()) {
      throw new CommandException("detach takes no options", CommandException.MISUSED);
    }
    send(pid("detach", arguments), Protocol.DETACH);
  }

  private void list() {
    List<VirtualMachineDescriptor> jvms = Processes.candidates();
    out.println(jvms.isEmpty() ? "No other JVM of this user was found." : "     PID  PROGRAM");
    for (VirtualMachineDescriptor jvm : jvms) {
      String name = jvm.displayName();
      String shown = name.substring(0, Math.min(name.length(), MAX_NAME_LENGTH));
      out.printf(Locale.ROOT, "%8s  %s%n", jvm.id(), Printable.of(shown));
    }
  }

  private static String pid(String command, Arguments arguments) throws CommandException {
    if (arguments.operands().size() != 1) {
      throw new CommandException(
          command + " takes one PID, and was given " + arguments.operands(),
          CommandException.MISUSED);
    }
    return Processes.requireJvm(arguments.operands().get(0));
  }

  /** Spells the options out: the other JVM has its own environment and working directory. */
  private String request(Options options) throws CommandException, OptionException {
    options.checkAlgorithm();
    if (!options.algorithm().equals(Options.OBSERVE)) {
      throw new CommandException(Protocol.ONLY_OBSERVES, CommandException.MISUSED);
    }
    String report = options.report() == null ? "" : options.report().pattern();
    if (report.contains(",")) {
      throw new CommandException("the report's path can't have a comma: " + report);
    }
    String request =
        String.join(
            ",",
            "metrics.port=" + Objects.toString(options.metricsPort(), ""),
            "metrics.host=" + options.metricsHost(),
            "report=" + report,
            "jfr=" + (options.jfr() ? "on" : Options.OFF),
            "log=" + options.log(),
            "include=" + String.join(";", options.scope().include()),
            "exclude=" + String.join(";", options.scope().exclude()));
    if ((agentJar + "=" + request).getBytes(UTF_8).length > MAX_REQUEST_BYTES) {
      throw new CommandException(
          "the jar's path and the options are past the JDK's limit of "
              + MAX_REQUEST_BYTES
              + " bytes");
    }
    return request;
  }

  private void send(String pid, String request) throws CommandException {
    String reply;
    try {
      VirtualMachine jvm = VirtualMachine.attach(pid);
      try {
        reply = exchange(jvm, request);
      } finally {
        jvm.detach();
      }
    } catch (AttachNotSupportedException
        | AgentLoadException
        | AgentInitializationException
        | IOException e) {
      throw new CommandException("JVM " + pid + " did not take the agent: " + e.getMessage());
    }
    if (!reply.startsWith(Protocol.DONE)) {
      throw new CommandException("JVM " + pid + ": " + reply);
    }
    reply.substring(Protocol.DONE.length()).lines().map(Printable::of).forEach(out::println);
  }

  private String exchange(VirtualMachine jvm, String request)
      throws IOException, AgentLoadException, AgentInitializationException {
    String version = jvm.getSystemProperties().getProperty("java.specification.version", "");
    if (version.matches("1\\..*|9|1[0-6]")) {
      return "it runs Java " + version + ", and the agent needs 17 or later";
    }
    if (request.equals(Protocol.DETACH) && !jvm.getAgentProperties().containsKey(Protocol.REPLY)) {
      return Protocol.NOT_ATTACHED;
    }
    jvm.loadAgent(agentJar.getPath(), request);
    return jvm.getAgentProperties().getProperty(Protocol.REPLY, "the agent gave no answer");
  }
}
