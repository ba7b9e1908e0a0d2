package dev.featherlock.agent.internal.profile;

import dev.featherlock.instrumentation.internal.classfile.JdkClasses;
import dev.featherlock.runtime.internal.snapshot.SiteCounts.Location;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;

/**
 * Tells the application's frames from the JDK's and the agent's, by their names. It uses loops,
 * since linking lambdas would delay the samples of the first wait.
 */
final class Frames {
  static final int MAX_DEPTH = 96;

  private static final Set<String> JDK_MODULES =
      ModuleLayer.boot().modules().stream()
          .filter(module -> JdkClasses.isJdkLoader(module.getClassLoader()))
          .map(Module::getName)
          .collect(Collectors.toUnmodifiableSet());

  private static final List<String> OF_THE_AGENT =
      List.of(
          "dev.featherlock.runtime.internal.",
          "dev.featherlock.agent.internal.",
          "dev.featherlock.instrumentation.");

  private Frames() {}

  static boolean isJdk(StackTraceElement frame) {
    return frame.getModuleName() != null && JDK_MODULES.contains(frame.getModuleName());
  }

  static boolean isAgents(StackTraceElement frame) {
    for (String prefix : OF_THE_AGENT) {
      if (frame.getClassName().startsWith(prefix)) {
        return true;
      }
    }
    return false;
  }

  /** The index of the application's first frame from this one down, or -1. */
  static int nearestApplication(StackTraceElement[] stack, int from) {
    for (int i = Math.max(0, from); i < stack.length; i++) {
      if (!isJdk(stack[i]) && !isAgents(stack[i])) {
        return i;
      }
    }
    return -1;
  }

  /**
   * Whether a thread that waits for a monitor with this stack does so for the application, and not
   * for the agent or for the JDK alone. To get a monitor back after {@code wait} does not count.
   */
  static boolean waitsForTheApplication(StackTraceElement[] stack) {
    int nearest = nearestApplication(stack, 0);
    for (int i = 0; i < stack.length; i++) {
      if (i < nearest
          ? isAgents(stack[i])
          : stack[i].getClassName().startsWith("dev.featherlock.agent.internal.")) {
        return false;
      }
    }
    return nearest >= 0 && !stack[0].getClassName().equals(Object.class.getName());
  }

  static Location locationOf(StackTraceElement frame) {
    return new Location(
        frame.getClassName(), frame.getMethodName(), Math.max(0, frame.getLineNumber()));
  }

  /** The top of a stack, without the agent's frames or whatever those have called of the JDK. */
  static List<StackTraceElement> visible(StackTraceElement[] stack) {
    int start = 0;
    for (int i = 0; i < stack.length && (isJdk(stack[i]) || isAgents(stack[i])); i++) {
      start = isAgents(stack[i]) ? i + 1 : start;
    }
    List<StackTraceElement> visible = new ArrayList<>();
    for (int i = start; i < stack.length && visible.size() < MAX_DEPTH; i++) {
      if (!isAgents(stack[i]) && !stack[i].getClassName().contains("$$Lambda")) {
        visible.add(stack[i]);
      }
    }
    return visible;
  }
}
