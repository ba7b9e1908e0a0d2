package dev.featherlock.agent.internal.cli;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import com.sun.tools.attach.VirtualMachine;
import com.sun.tools.attach.VirtualMachineDescriptor;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Comparator;
import java.util.List;
import java.util.function.Predicate;
import java.util.stream.Stream;

/** Tells JVMs from other processes. Attaching sends SIGQUIT, which would end one of those. */
final class Processes {
  private static final Path PROC = Path.of("/proc");

  private Processes() {}

  /** The JVMs that announce themselves to this user, but for this one. */
  static List<VirtualMachineDescriptor> candidates() {
    String self = String.valueOf(ProcessHandle.current().pid());
    return VirtualMachine.list().stream()
        .filter(jvm -> !jvm.id().equals(self))
        .sorted(Comparator.comparing(jvm -> Long.valueOf(jvm.id())))
        .toList();
  }

  /** Returns the PID of a running JVM, in its plain form. */
  static String requireJvm(String typed) throws CommandException {
    if (!typed.matches("[0-9]{1,10}") || Long.parseLong(typed) == 0) {
      throw new CommandException(
          "'" + typed + "' is not a process ID; 'attach' alone lists the JVMs",
          CommandException.MISUSED);
    }
    long pid = Long.parseLong(typed);
    if (pid > Integer.MAX_VALUE || ProcessHandle.of(pid).isEmpty()) {
      throw new CommandException("there is no process " + pid + "; 'attach' alone lists the JVMs");
    }
    String id = String.valueOf(pid);
    if (pid == ProcessHandle.current().pid() || !isJvm(id)) {
      throw new CommandException(
          "process " + pid + " is not a JVM that can be attached to; 'attach' alone lists those");
    }
    return id;
  }

  /** Linux also knows of JVMs that don't announce themselves, and gives threads IDs as well. */
  private static boolean isJvm(String pid) throws CommandException {
    if (!Files.exists(PROC.resolve("self/maps"))) {
      return candidates().stream().anyMatch(jvm -> jvm.id().equals(pid));
    }
    try {
      return hasLine(pid, "status", line -> line.equals("Tgid:\t" + pid))
          && hasLine(pid, "maps", line -> line.contains("/libjvm.so"));
    } catch (IOException | UncheckedIOException e) {
      throw new CommandException(
          "process " + pid + " can't be inspected; run this command as the user who owns it");
    }
  }

  private static boolean hasLine(String pid, String file, Predicate<String> wanted)
      throws IOException {
    try (Stream<String> lines = Files.lines(PROC.resolve(pid).resolve(file), ISO_8859_1)) {
      return lines.anyMatch(wanted);
    }
  }
}
