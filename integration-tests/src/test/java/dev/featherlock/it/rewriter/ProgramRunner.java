package dev.featherlock.it.rewriter;

import dev.featherlock.it.ecosystem.LockCheck;
import java.lang.reflect.InvocationTargetException;
import java.lang.reflect.Method;
import java.lang.reflect.Modifier;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Hashtable;
import java.util.List;
import java.util.stream.Stream;

/** Runs the classes that {@link ProgramWriter} has made, and prints a line for each. */
public final class ProgramRunner {
  static final String PREFIX = "Generated";

  private ProgramRunner() {}

  /** Gets injected fields. */
  public static final class Fielded {
    synchronized void touch() {}
  }

  public static void main(String[] args) throws Exception {
    for (int i = 0; i < Integer.parseInt(args[0]); i++) {
      Class<?> type = Class.forName(PREFIX + i);
      System.out.println(outcomes(type, false) + " " + outcomes(type, true));
    }
    // Shows that warming does what the programs rely on it for.
    List<Object> sample = List.of(new Fielded(), new Object(), Fielded.class);
    sample.forEach(ProgramRunner::warm);
    System.out.println(sample.stream().map(LockCheck::whose).distinct().toList());
  }

  private static void warm(Object lock) {
    LockCheck.warm(lock, lock instanceof Fielded || lock instanceof StringBuffer ? 20 : 3_000);
  }

  @SuppressWarnings("JdkObsolete") // They are here because the JDK locks them.
  private static String outcomes(Class<?> type, boolean hot) throws Exception {
    Method run = Stream.of(type.getDeclaredMethods()).findFirst().orElseThrow();
    StringBuilder trace = new StringBuilder();
    List<Object> locks = List.of();
    for (int input = 0; input < 1 << Program.BITS; input++) {
      // Cold objects would warm up, and hot ones stay with the JVM once they are handed back.
      if (!hot || input % 8 == 0) {
        Object self = type.getConstructor().newInstance();
        locks = List.of(self, new Fielded(), new Object(), new StringBuffer(), type);
        if (hot) {
          locks.forEach(ProgramRunner::warm);
        }
      }
      Object[] anyOf = {new Hashtable<>(), locks.get(2), locks.get(0), null, locks.get(1)};
      List<Object> arguments = new ArrayList<>(locks.subList(0, 4));
      arguments.addAll(Arrays.asList(anyOf[input % anyOf.length], input, trace));
      if (input % 3 == 2) {
        synchronized (locks.get(input % locks.size())) {
          call(run, arguments, trace);
        }
      } else {
        call(run, arguments, trace);
      }
      LockCheck.require(locks.stream().noneMatch(Thread::holdsLock), type + " kept a lock");
    }
    return trace.toString();
  }

  private static void call(Method run, List<Object> arguments, StringBuilder trace)
      throws IllegalAccessException {
    int first = Modifier.isStatic(run.getModifiers()) ? 0 : 1;
    try {
      Object steps =
          run.invoke(arguments.get(0), arguments.subList(first, arguments.size()).toArray());
      trace.append('=').append(steps).append(';');
    } catch (InvocationTargetException thrown) {
      trace.append(thrown.getCause().getClass().getSimpleName()).append(';');
    }
  }
}
