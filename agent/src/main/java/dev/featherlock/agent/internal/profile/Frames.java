package dev.featherlock.agent.internal.profile;

import dev.featherlock.instrumentation.internal.classfile.JdkClasses;
import dev.featherlock.runtime.internal.snapshot.SiteCounts.Location;
import java.util.Arrays;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;

/** Tells the application's frames from the JDK's and the agent's, by their names. */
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
    return OF_THE_AGENT.stream().anyMatch(frame.getClassName()::startsWith);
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

  /** Whether the thread is doing the agent's own work, and not the application's. */
  static boolean isOwnWork(StackTraceElement[] stack) {
    return Arrays.stream(stack)
        .anyMatch(frame -> frame.getClassName().startsWith("dev.featherlock.agent.internal."));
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
    return Arrays.stream(stack)
        .skip(start)
        .filter(frame -> !isAgents(frame) && !frame.getClassName().contains("$$Lambda"))
        .limit(MAX_DEPTH)
        .toList();
  }
}
