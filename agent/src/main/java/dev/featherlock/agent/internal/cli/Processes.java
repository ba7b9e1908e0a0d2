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

/**
 * Tells JVMs from other processes. Attaching sends SIGQUIT, which would end a process that is not a
 * JVM.
 */
final class Processes {
  private static final Path PROC = Path.of("/proc");

  /** The bit of signal 3 in a mask. */
  private static final long SIGQUIT = 1 << 2;

  private Processes() {}

  /** Lists the other JVMs that announce themselves to this user. */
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
    if (wouldDieOfAttaching(id)) {
      throw new CommandException(
          "JVM "
              + pid
              + " neither listens for an attach nor catches the signal that asks it to, which would"
              + " end it. It is still starting, or has -Xrs and has lost or disabled its socket");
    }
    return id;
  }

  /**
   * On Linux this reads {@code /proc}, which also shows JVMs that do not announce themselves. The
   * ID of a thread, which is listed there too, is refused.
   */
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

  /** Only Linux tells which signals a process catches. JDK 17's own attach does not look. */
  private static boolean wouldDieOfAttaching(String pid) throws CommandException {
    Path process = PROC.resolve(pid);
    if (!Files.exists(process.resolve("status"))) {
      return false;
    }
    try {
      List<String> status = Files.readAllLines(process.resolve("status"), ISO_8859_1);
      long caught = Long.parseUnsignedLong(lastWordOf(status, "SigCgt:", "0"), 16);
      String socket = "root/tmp/.java_pid" + lastWordOf(status, "NSpid:", pid);
      return (caught & SIGQUIT) == 0 && !Files.exists(process.resolve(socket));
    } catch (IOException | NumberFormatException e) {
      throw new CommandException("process " + pid + " can't be inspected: " + e.getMessage());
    }
  }

  private static String lastWordOf(List<String> lines, String label, String otherwise) {
    return lines.stream()
        .filter(line -> line.startsWith(label))
        .map(line -> line.substring(line.lastIndexOf('\t') + 1))
        .findFirst()
        .orElse(otherwise);
  }

  private static boolean hasLine(String pid, String file, Predicate<String> wanted)
      throws IOException {
    try (Stream<String> lines = Files.lines(PROC.resolve(pid).resolve(file), ISO_8859_1)) {
      return lines.anyMatch(wanted);
    }
  }
}
