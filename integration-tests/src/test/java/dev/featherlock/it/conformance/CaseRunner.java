package dev.featherlock.it.conformance;

import java.lang.reflect.InvocationTargetException;
import java.lang.reflect.Method;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;

/** The program of a conformance run: prints one line for each {@link Case} of the named classes. */
final class CaseRunner {
  /** In an answer, marks what no correct JVM does. */
  static final String WRONG = "WRONG";

  static final String SEPARATOR = " => ";

  private static final int THREADS = 6;
  private static final int PATIENCE_SECONDS = 60;

  private CaseRunner() {}

  public static void main(String[] groups) throws Exception {
    List<Method> together = new ArrayList<>();
    List<Method> alone = new ArrayList<>();
    for (String group : groups) {
      for (Method method : Class.forName(group).getDeclaredMethods()) {
        Case marked = method.getAnnotation(Case.class);
        if (marked != null) {
          (marked.alone() ? alone : together).add(method);
        }
      }
    }
    run(together, THREADS);
    run(alone, 1);
    // Some cases leave threads deadlocked. Not halt: a JVM writes its class archive as it exits.
    System.exit(0);
  }

  private static void run(List<Method> cases, int threads) throws Exception {
    cases.sort(Comparator.comparing(CaseRunner::nameOf));
    ExecutorService pool = Executors.newFixedThreadPool(threads);
    List<Future<String>> answers = new ArrayList<>();
    for (Method each : cases) {
      answers.add(pool.submit(() -> answer(each)));
    }
    for (int i = 0; i < cases.size(); i++) {
      String answer;
      try {
        answer = answers.get(i).get(PATIENCE_SECONDS, TimeUnit.SECONDS);
      } catch (TimeoutException hung) {
        answer = WRONG + ": no answer";
      }
      System.out.println(nameOf(cases.get(i)) + SEPARATOR + answer.replace('\n', ' '));
    }
    pool.shutdown();
  }

  private static String answer(Method each) throws IllegalAccessException {
    try {
      return String.valueOf(each.invoke(null));
    } catch (InvocationTargetException failed) {
      failed.getCause().printStackTrace();
      return WRONG + ": " + failed.getCause();
    }
  }

  private static String nameOf(Method each) {
    return each.getDeclaringClass().getSimpleName() + "." + each.getName();
  }
}
