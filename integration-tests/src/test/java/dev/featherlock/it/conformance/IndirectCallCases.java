package dev.featherlock.it.conformance;

import static dev.featherlock.it.conformance.Probes.outcome;
import static dev.featherlock.it.conformance.Probes.spawn;

import java.io.Serializable;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.MethodType;
import java.lang.reflect.Method;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import java.util.function.Predicate;

/** The routes to {@code wait}, {@code notify} and {@code holdsLock} other than a plain call. */
@SuppressWarnings("ReturnValueIgnored") // One call is made only to throw.
final class IndirectCallCases {
  private static final MethodHandles.Lookup LOOKUP = MethodHandles.lookup();
  private static final MethodType NO_ARGUMENTS = MethodType.methodType(void.class);
  private static final MethodType MILLIS = MethodType.methodType(void.class, long.class);
  private static final MethodType QUESTION = MethodType.methodType(boolean.class, Object.class);

  private IndirectCallCases() {}

  static class Insider extends Tally {
    static final MethodHandles.Lookup OWN = MethodHandles.lookup();

    /** An overload, which is none of the agent's business. */
    public String notify(String whom) {
      return "told " + whom;
    }
  }

  static class Inheriting extends Thread {
    static boolean ask(Object lock) {
      return holdsLock(lock);
    }
  }

  static class Hiding extends Thread {
    public static boolean holdsLock(Object lock) {
      return false;
    }
  }

  /** What each call does without the lock, and then with it. */
  private static List<String> withoutAndWith(Tally tally, Action... calls) throws Throwable {
    List<String> answers = new ArrayList<>();
    for (Action call : calls) {
      answers.add(outcome(call));
      tally.makeHot().around(() -> answers.add(outcome(call)));
    }
    return answers;
  }

  @Case
  static Object languageRoutes() throws Throwable {
    Tally tally = new Tally();
    Serializable asInterface = tally;
    Consumer<Object> unbound = Object::notifyAll;
    return withoutAndWith(
        tally,
        tally::pause,
        tally::notify,
        asInterface::notifyAll,
        () -> asInterface.wait(1, 1),
        () -> unbound.accept(tally),
        () -> List.of(tally).forEach(Tally::notify),
        () -> TimeUnit.MICROSECONDS.timedWait(tally, 1));
  }

  @Case
  static Object serializedMethodReference() throws Throwable {
    Tally tally = new Tally();
    Consumer<Object> original = (Consumer<Object> & Serializable) Object::notify;
    Consumer<Object> copy = CopyCases.throughSerialization(original);
    return withoutAndWith(tally, () -> original.accept(tally), () -> copy.accept(tally));
  }

  @Case
  static Object reflection() throws Throwable {
    Tally tally = new Tally();
    Method notify = Tally.class.getMethod("notify");
    Method invoke = Method.class.getMethod("invoke", Object.class, Object[].class);
    return withoutAndWith(
        tally,
        () -> notify.invoke(tally),
        () -> notify.invoke(tally, (Object[]) null),
        () -> Object.class.getMethod("wait", long.class).invoke(tally, 1),
        () -> Object.class.getMethod("wait", long.class, int.class).invoke(tally, 1L, 1),
        () -> invoke.invoke(notify, tally, new Object[0]),
        () -> LOOKUP.unreflect(invoke).invoke(notify, tally),
        () -> new java.beans.Statement(tally, "notifyAll", null).execute());
  }

  @Case
  static Object methodHandles() throws Throwable {
    Insider tally = new Insider();
    Method notify = Object.class.getMethod("notify");
    return withoutAndWith(
        tally,
        () -> {
          LOOKUP.findVirtual(Insider.class, "notify", NO_ARGUMENTS).invokeExact(tally);
        },
        () -> LOOKUP.findVirtual(Serializable.class, "wait", MILLIS).invoke(tally, 1),
        () ->
            MethodHandles.publicLookup().findVirtual(Object.class, "wait", MILLIS).invoke(tally, 1),
        () -> LOOKUP.bind(tally, "wait", MILLIS).invoke(1),
        () -> LOOKUP.unreflect(notify).invoke(tally),
        () -> Insider.OWN.unreflectSpecial(notify, Insider.class).invoke(tally),
        () ->
            Insider.OWN
                .findSpecial(Object.class, "notifyAll", NO_ARGUMENTS, Insider.class)
                .invoke(tally));
  }

  @Case
  static Object overloadsAreLeftAlone() throws Throwable {
    MethodType type = MethodType.methodType(String.class, String.class);
    return List.of(
        new Insider().notify("directly"),
        LOOKUP.findVirtual(Insider.class, "notify", type).invoke(new Insider(), "by handle"),
        Insider.class.getMethod("notify", String.class).invoke(new Insider(), "by reflection"));
  }

  @Case
  static Object holdsLock() throws Throwable {
    Tally tally = Tally.hot();
    Predicate<Object> reference = Thread::holdsLock;
    Predicate<Object> inheritedReference = Inheriting::holdsLock;
    Method method = Thread.class.getMethod("holdsLock", Object.class);
    List<Object> answers = new ArrayList<>();
    Action ask =
        () ->
            answers.add(
                List.of(
                    Thread.holdsLock(tally),
                    reference.test(tally),
                    inheritedReference.test(tally),
                    Inheriting.ask(tally),
                    Hiding.holdsLock(tally),
                    method.invoke(null, tally),
                    LOOKUP.unreflect(method).invoke(tally),
                    LOOKUP.findStatic(Inheriting.class, "holdsLock", QUESTION).invoke(tally),
                    LOOKUP.findStatic(Hiding.class, "holdsLock", QUESTION).invoke(tally)));
    tally.around(ask);
    tally.around(() -> spawn(ask).join());
    ask.perform();
    answers.add(outcome(() -> reference.test(null)));
    return answers;
  }
}
