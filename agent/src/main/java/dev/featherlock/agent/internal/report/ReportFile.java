package dev.featherlock.agent.internal.report;

import dev.featherlock.agent.internal.options.Log;
import dev.featherlock.agent.internal.options.ProcessFacts;
import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.jspecify.annotations.Nullable;

/**
 * Where the report goes at exit, when several JVMs may have been given one name for it. The name is
 * for the JVM that started first, as long as that runs. Each says so with an empty file in the
 * temporary folder; where that can't be made, the last to end has the name.
 */
public final class ReportFile {
  private static final long SLACK_MILLIS = 2_000;

  private final Path wanted;
  private final @Nullable File marker;
  private final boolean taken;

  private ReportFile(Path wanted, @Nullable File marker, boolean taken) {
    this.wanted = wanted;
    this.marker = marker;
    this.taken = taken;
  }

  /** Asks for the file's name. This is called as the JVM starts. */
  public static ReportFile claim(Path wanted) {
    File folder = new File(System.getProperty("java.io.tmpdir", "."));
    String prefix = "featherlock-" + Integer.toHexString(wanted.normalize().hashCode()) + "-";
    String[] names = folder.list();
    boolean taken = false;
    for (String name : names == null ? new String[0] : names) {
      if (name.startsWith(prefix)) {
        if (isAlive(name.substring(prefix.length()))) {
          taken = true;
        } else {
          new File(folder, name).delete();
        }
      }
    }
    if (taken || (isJdkTool() && Files.exists(wanted))) {
      return new ReportFile(wanted, null, true);
    }
    File marker = new File(folder, prefix + identity());
    try {
      return new ReportFile(wanted, marker.createNewFile() ? marker : null, false);
    } catch (IOException nowhereToWrite) {
      return new ReportFile(wanted, null, false);
    }
  }

  /** Writes the report, unless it is empty and would stand in the place of another. */
  public void write(Reporter reporter, Log log) {
    if ((taken || Files.exists(wanted)) && reporter.isEmpty()) {
      log.info("nothing was locked, so the report " + wanted + " is left as it is");
    } else if (taken) {
      String name = String.valueOf(wanted.getFileName());
      int dot = name.lastIndexOf('.');
      long pid = ProcessFacts.pid();
      Path beside = wanted.resolveSibling(name.substring(0, dot) + "-" + pid + name.substring(dot));
      log.info("another JVM has the report " + wanted + ", so this one's is " + beside);
      reporter.write(beside, log);
    } else {
      reporter.write(wanted, log);
    }
    if (marker != null) {
      marker.delete();
    }
  }

  /** A process is identified by its start time too, since ids are used again. */
  private static String identity() {
    long pid = ProcessFacts.pid();
    return pid + "-" + ProcessFacts.startOf(pid);
  }

  /** Two JVMs may reckon one start a little differently, as when the clock has been set. */
  private static boolean isAlive(String identity) {
    try {
      int dash = identity.indexOf('-');
      long pid = Long.parseLong(identity.substring(0, dash));
      long start = Long.parseLong(identity.substring(dash + 1));
      return pid != ProcessFacts.pid()
          && Math.abs(ProcessFacts.startOf(pid) - start) <= SLACK_MILLIS;
    } catch (NumberFormatException | IndexOutOfBoundsException notOurs) {
      return false;
    }
  }

  /** The JDK's tools include jcmd and keytool, but not the launcher of source files. */
  private static boolean isJdkTool() {
    String module = System.getProperty("jdk.module.main", "");
    return (module.startsWith("jdk.") || module.startsWith("java."))
        && !System.getProperty("sun.java.command", "").contains(".javac.launcher.");
  }
}
