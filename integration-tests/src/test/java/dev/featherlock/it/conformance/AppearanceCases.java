package dev.featherlock.it.conformance;

import static dev.featherlock.it.conformance.Guard.block;
import static dev.featherlock.it.conformance.Probes.outcome;

import java.lang.reflect.Field;
import java.lang.reflect.Method;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.Function;
import java.util.stream.Stream;

/** What a program can see of its classes and its exceptions. */
@SuppressWarnings({
  "DeprecatedVariable",
  "SynchronizeOnNonFinalField"
}) // The members exist only to be seen by reflection.
final class AppearanceCases {
  private AppearanceCases() {}

  public static class OwnLogManager extends java.util.logging.LogManager {}

  static class Annotated<T extends Number> {
    Object missing;

    @Deprecated
    synchronized <E extends Exception> T method(@Deprecated List<T> values, int... rest) throws E {
      String local = (String) missing;
      return values.get(local.length());
    }

    void lockMissing() {
      synchronized (missing) {
        missing = this;
      }
    }
  }

  @Case
  static Object loggingIsStillUnconfigured() {
    System.setProperty("java.util.logging.manager", OwnLogManager.class.getName());
    return java.util.logging.LogManager.getLogManager().getClass();
  }

  @Case
  static Object members() {
    return Stream.of(
            Tally.class, Annotated.class, ExclusionCases.Point.class, ExclusionCases.Single.class)
        .map(
            type ->
                List.of(
                    sorted(type.getDeclaredFields(), Field::toGenericString),
                    sorted(type.getDeclaredMethods(), AppearanceCases::describe),
                    sorted(type.getDeclaredConstructors(), Object::toString),
                    sorted(type.getInterfaces(), Class::getName),
                    type.toGenericString(),
                    type.getGenericSuperclass()))
        .toList();
  }

  /** Leaves out the {@code synchronized} modifier, which the agent is documented to remove. */
  private static String describe(Method method) {
    return method.toGenericString().replace("synchronized ", "")
        + Arrays.toString(method.getAnnotations())
        + Arrays.deepToString(method.getParameterAnnotations());
  }

  private static <T> List<String> sorted(T[] members, Function<T, String> describe) {
    return Stream.of(members).map(describe).sorted().toList();
  }

  @Case
  static Object stackTraces() throws Throwable {
    List<Object> traces = new ArrayList<>();
    for (Tally tally : List.of(new Tally(), Tally.hot())) {
      traces.add(traceOf(() -> tally.nest(2, () -> Integer.parseInt(""))));
      traces.add(traceOf(() -> block(tally).around(() -> Integer.parseInt(""))));
      traces.add(traceOf(() -> tally.notify()));
      traces.add(traceOf(() -> tally.wait()));
      Thread.currentThread().interrupt();
      traces.add(traceOf(() -> tally.around(() -> tally.wait(1))));
      tally.around(
          () -> traces.add(StackWalker.getInstance().walk(frames -> frames.limit(3).toList())));
    }
    traces.add(traceOf(new Annotated<>()::lockMissing));
    return traces;
  }

  private static List<StackTraceElement> traceOf(Action action) {
    try {
      action.perform();
      return List.of();
    } catch (Throwable thrown) {
      return Stream.of(thrown.getStackTrace())
          .takeWhile(frame -> !frame.getMethodName().equals("traceOf"))
          .toList();
    }
  }

  @Case
  static Object helpfulNullPointerMessages() throws Throwable {
    Annotated<Integer> cold = new Annotated<>();
    Annotated<Integer> hot = new Annotated<>();
    block(hot).warm();
    return List.of(
        outcome(cold::lockMissing),
        outcome(() -> cold.method(List.of())),
        outcome(() -> hot.method(List.of())));
  }
}
