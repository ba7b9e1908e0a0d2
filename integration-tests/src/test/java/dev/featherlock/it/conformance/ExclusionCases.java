package dev.featherlock.it.conformance;

import static dev.featherlock.it.conformance.Guard.block;
import static dev.featherlock.it.conformance.Probes.inThreads;
import static dev.featherlock.it.conformance.Probes.isFree;
import static dev.featherlock.it.conformance.Probes.keepEachOtherOut;
import static dev.featherlock.it.conformance.Probes.keepsOut;
import static dev.featherlock.it.conformance.Probes.keepsOutAsIs;
import static dev.featherlock.it.conformance.Probes.spawn;

import java.lang.reflect.Proxy;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.locks.LockSupport;
import java.util.stream.Stream;

/** Mutual exclusion, for each sort of object and each way to lock it. */
final class ExclusionCases {
  private ExclusionCases() {}

  /** Has no locking code, so its lock state goes to the side table. */
  static class Plain {}

  static class Subtally extends Tally {
    synchronized void reset() {
      count = 0;
    }
  }

  record Point(int x) {
    synchronized void around(Action action) throws Throwable {
      action.perform();
    }
  }

  enum Single {
    INSTANCE {};

    synchronized void around(Action action) throws Throwable {
      action.perform();
    }
  }

  interface SelfLocking {
    default void around(Action action) throws Throwable {
      synchronized (this) {
        action.perform();
      }
    }
  }

  static class Statics {
    static synchronized void around(Action action) throws Throwable {
      action.perform();
    }

    static void aroundLiteral(Action action) throws Throwable {
      synchronized (Statics.class) {
        action.perform();
      }
    }
  }

  /** Overrides the methods of Thread that a subclass can, so that they give wrong answers. */
  static class Impostor extends Thread {
    Impostor(Action action) {
      super(action);
    }

    @Override
    public long getId() {
      return 1;
    }

    @Override
    public StackTraceElement[] getStackTrace() {
      throw new UnsupportedOperationException();
    }

    @Override
    public State getState() {
      return State.TERMINATED;
    }
  }

  @Case
  static Object methodAndBlock() throws Throwable {
    Tally tally = new Tally();
    return keepEachOtherOut(tally::around, block(tally));
  }

  @Case
  static Object methodsOfClassAndSubclass() throws Throwable {
    Subtally tally = new Subtally();
    return keepsOut(tally::around, tally::reset);
  }

  @Case
  static Object staticMethodLiteralAndClassObject() throws Throwable {
    return List.of(
        keepEachOtherOut(Statics::around, block(new Statics().getClass())),
        keepEachOtherOut(Statics::aroundLiteral, Statics::around));
  }

  @Case
  static Object recordEnumAndDefaultMethod() throws Throwable {
    Point point = new Point(1);
    SelfLocking self = new SelfLocking() {};
    return List.of(
        keepEachOtherOut(point::around, block(point)),
        keepEachOtherOut(Single.INSTANCE::around, block(Single.INSTANCE)),
        keepEachOtherOut(self::around, block(self)));
  }

  @Case
  static Object everySortOfObject() throws Throwable {
    List<String> answers = new ArrayList<>();
    Runnable lambda = answers::clear;
    Object proxy =
        Proxy.newProxyInstance(
            Tally.class.getClassLoader(), new Class<?>[] {Runnable.class}, (p, m, a) -> null);
    for (Object lock :
        List.of(
            new Object(),
            new Plain(),
            new Tally[0],
            "literal",
            1,
            long.class,
            Plain[].class,
            SelfLocking.class,
            lambda,
            proxy)) {
      answers.add(keepsOut(block(lock), block(lock)::pass));
    }
    return answers;
  }

  @Case
  static Object equalObjectsHaveALockEach() throws Throwable {
    List<String> answers = new ArrayList<>();
    Tally.hot().around(() -> answers.add(isFree(Tally.hot())));
    block(new Point(1)).warm().around(() -> answers.add(isFree(new Point(1))));
    return answers;
  }

  @Case
  static Object outermostOfManyLevelsKeepsTheLock() throws Throwable {
    Tally tally = Tally.hot();
    Guard afterNesting =
        action ->
            tally.around(
                () -> {
                  tally.nest(1_000, () -> {});
                  action.perform();
                });
    return List.of(
        keepsOutAsIs(action -> tally.nest(1_000, action), () -> tally.add(1)),
        keepsOutAsIs(afterNesting, () -> tally.add(1)),
        isFree(tally));
  }

  @Case
  static Object lockGetsHotWhileItIsHeld() throws Throwable {
    List<String> answers = new ArrayList<>();
    for (Object lock : List.of(new Tally(), new Object())) {
      Guard warming =
          action ->
              block(lock)
                  .around(
                      () -> {
                        block(lock).warm();
                        action.perform();
                      });
      answers.add(keepsOutAsIs(warming, block(lock)::pass));
    }
    return answers;
  }

  @Case
  static Object sixBlocksInOneMethod() throws Throwable {
    Object[] locks = {
      Tally.hot(), new Object(), Tally.hot(), new Plain(), Tally.hot(), new Object()
    };
    Guard all =
        action -> {
          synchronized (locks[0]) {
            synchronized (locks[1]) {
              synchronized (locks[2]) {
                synchronized (locks[3]) {
                  synchronized (locks[4]) {
                    synchronized (locks[5]) {
                      action.perform();
                    }
                  }
                }
              }
            }
          }
        };
    List<String> answers = new ArrayList<>();
    for (Object lock : locks) {
      answers.add(keepEachOtherOut(block(lock), all));
    }
    return answers;
  }

  @Case
  static Object noUpdateIsLostUnderContention() throws Exception {
    Tally tally = new Tally();
    inThreads(6, () -> addMany(tally, 50_000));
    return tally.count;
  }

  @Case
  static Object noUpdateIsLostWhileLocksAreTakenOverAndRevoked() throws Exception {
    long total = 0;
    for (int round = 0; round < 40; round++) {
      Tally tally = new Tally();
      Guard guard = block(round % 2 == 0 ? tally : new Object());
      inThreads(
          2,
          () -> {
            for (int i = 0; i < 10_000; i++) {
              guard.around(() -> tally.count++);
            }
          });
      total += tally.count;
    }
    return total;
  }

  @Case
  static Object threadsThatLieAboutThemselves() throws Exception {
    Tally tally = new Tally();
    List<Thread> threads =
        Stream.<Thread>generate(() -> new Impostor(() -> addMany(tally, 50_000))).limit(3).toList();
    threads.forEach(Thread::start);
    for (Thread thread : threads) {
      thread.join();
    }
    tally.add(1);
    return tally.count;
  }

  @Case
  static Object lockOfAnEndedThreadIsFree() throws Exception {
    Tally tally = new Tally();
    spawn(tally::makeHot).join();
    return isFree(tally);
  }

  @Case
  static Object interruptNeitherEndsNorIsLostInEntry() throws Throwable {
    Tally tally = Tally.hot();
    AtomicBoolean pending = new AtomicBoolean();
    Action contender =
        () -> {
          Thread.currentThread().interrupt();
          tally.add(1);
          pending.set(Thread.interrupted());
        };
    return keepsOutAsIs(tally::around, contender) + ", " + pending;
  }

  @Case
  static Object permitSurvivesEntry() throws Throwable {
    Tally tally = Tally.hot();
    return keepsOutAsIs(
        tally::around,
        () -> {
          LockSupport.unpark(Thread.currentThread());
          tally.add(1);
          LockSupport.park();
        });
  }

  private static void addMany(Tally tally, int times) {
    for (int i = 0; i < times; i++) {
      tally.add(1);
    }
  }
}
