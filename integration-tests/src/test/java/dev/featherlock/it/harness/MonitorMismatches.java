package dev.featherlock.it.harness;

import java.util.Set;
import java.util.TreeSet;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** The methods that HotSpot refused to compile because it could not pair their monitors. */
public final class MonitorMismatches {
  /** Makes a JVM log them, to standard error. */
  public static final String FLAG = "-Xlog:monitormismatch=info:stderr";

  private static final Pattern LINE =
      Pattern.compile("Monitor mismatch in method +(\\S+::[^:\\s]+)");

  private MonitorMismatches() {}

  public static Set<String> in(Outcome outcome) {
    Set<String> methods = new TreeSet<>();
    for (Matcher matcher = LINE.matcher(outcome.err()); matcher.find(); ) {
      methods.add(matcher.group(1));
    }
    return methods;
  }
}
