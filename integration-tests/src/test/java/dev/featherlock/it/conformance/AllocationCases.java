package dev.featherlock.it.conformance;

import static dev.featherlock.it.conformance.CaseRunner.WRONG;
import static dev.featherlock.it.conformance.Probes.keepsOutAsIs;
import static dev.featherlock.it.conformance.Probes.spawn;

import dev.featherlock.it.conformance.Probes.Task;
import java.io.Serializable;
import java.lang.reflect.Field;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicBoolean;

/**
 * However an object is made, it has one lock from the start. No lock here is warmed. The cases run
 * alone, as a class whose objects keep changing hands is no longer reserved at allocation.
 */
final class AllocationCases {
  private static final int CONTENDERS_TURNS = 20_000;

  static {
    // After this many objects, one that was not reserved at allocation is no longer taken over when
    // it is first locked.
    Counted original = new Counted();
    for (int i = 0; i < 10 * Probes.HOT; i++) {
      original.copy().increment();
    }
  }

  private AllocationCases() {}

  /** A class of this kind, with no subclass, is reserved by its constructor. */
  static final class Counted implements Cloneable, Serializable {
    private long count;

    Counted() {}

    Counted(Escape escape) throws Throwable {
      escape.with(this);
    }

    Counted(long count) {
      this();
      this.count = count;
    }

    synchronized void around(Action action) throws Throwable {
      action.perform();
    }

    /** The pause gives a second holder time to lose an update. */
    synchronized long increment() {
      long before = count;
      Thread.onSpinWait();
      count = before + 1;
      return count;
    }

    Counted copy() {
      try {
        return (Counted) clone();
      } catch (CloneNotSupportedException e) {
        throw new AssertionError(e);
      }
    }
  }

  interface Escape {
    void with(Object unfinished) throws Throwable;
  }

  /** Has no lock fields, and lets the object out before its subclass's constructor goes on. */
  static class Careless {
    Careless(Escape escape) throws Throwable {
      escape.with(this);
    }
  }

  static final class CarelessSubclass extends Careless {
    CarelessSubclass(Escape escape) throws Throwable {
      super(escape);
    }

    synchronized void around(Action action) throws Throwable {
      action.perform();
    }
  }

  @Case(alone = true)
  static Object constructed() throws Throwable {
    return inEveryStateOfTheMaker(Counted::new);
  }

  @Case(alone = true)
  static Object constructedByDelegation() throws Throwable {
    return inEveryStateOfTheMaker(() -> new Counted(0));
  }

  @Case(alone = true)
  static Object clonedWhileLocked() throws Throwable {
    return inEveryStateOfTheMaker(
        () -> {
          Counted original = new Counted();
          synchronized (original) {
            return original.copy();
          }
        });
  }

  @Case(alone = true)
  static Object deserialized() throws Throwable {
    return inEveryStateOfTheMaker(() -> CopyCases.throughSerialization(new Counted()));
  }

  @Case(alone = true)
  static Object madeWithoutAConstructor() throws Throwable {
    Class<?> unsafe = Class.forName("sun.misc.Unsafe");
    Field instance = unsafe.getDeclaredField("theUnsafe");
    instance.setAccessible(true);
    return inEveryStateOfTheMaker(
        () ->
            (Counted)
                unsafe
                    .getMethod("allocateInstance", Class.class)
                    .invoke(instance.get(null), Counted.class));
  }

  @Case(alone = true)
  static Object aConstructorLetsItEscape() throws Throwable {
    StringBuilder answer = new StringBuilder();
    Counted finished =
        new Counted(counted -> answer.append(eachKeepsOut(((Counted) counted)::around)));
    return answer + "; " + eachKeepsOut(finished::around);
  }

  /** The contender gets the lock inside the superclass's constructor, and keeps it past the end. */
  @Case(alone = true)
  static Object aSuperclassLetsItEscape() throws Throwable {
    // If they come fast enough, even a subclass's objects are reserved at allocation.
    for (int i = 0; i < 4 * Probes.HOT; i++) {
      new CarelessSubclass(unfinished -> {}).around(() -> {});
    }
    CompletableFuture<Object> inside = new CompletableFuture<>();
    CompletableFuture<CarelessSubclass> finished = new CompletableFuture<>();
    String[] answer = new String[1];
    Task[] contender = new Task[1];
    Escape toContender =
        unfinished -> {
          Guard onceFinished =
              action ->
                  ((CarelessSubclass) unfinished)
                      .around(
                          () -> {
                            inside.complete(unfinished);
                            finished.get();
                            action.perform();
                          });
          contender[0] =
              spawn(() -> answer[0] = keepsOutAsIs(onceFinished, Guard.block(unfinished)::pass));
          inside.get();
        };
    finished.complete(new CarelessSubclass(toContender));
    contender[0].join();
    return answer[0];
  }

  private static String eachKeepsOut(Guard guard) throws Throwable {
    String[] second = new String[1];
    String first = keepsOutAsIs(guard, guard::pass);
    spawn(() -> second[0] = keepsOutAsIs(guard, guard::pass)).join();
    return first + ", " + second[0];
  }

  private static List<String> inEveryStateOfTheMaker(Callable<Counted> making) throws Throwable {
    return List.of(whileMakerHolds(making), whileMakerRunsOn(making), afterMakerHasEnded(making));
  }

  private static String whileMakerHolds(Callable<Counted> making) throws Throwable {
    return eachKeepsOut(making.call()::around);
  }

  private static String whileMakerRunsOn(Callable<Counted> making) throws Throwable {
    CompletableFuture<Counted> made = new CompletableFuture<>();
    AtomicBoolean over = new AtomicBoolean();
    long[] makersTurns = new long[1];
    Task maker =
        spawn(
            () -> {
              Counted counted = making.call();
              made.complete(counted);
              for (; !over.get(); makersTurns[0]++) {
                counted.increment();
              }
            });
    Counted counted = made.get();
    for (int i = 0; i < CONTENDERS_TURNS; i++) {
      counted.increment();
    }
    over.set(true);
    maker.join();
    return counted.increment() == makersTurns[0] + CONTENDERS_TURNS + 1
        ? "exact"
        : WRONG + ": lost updates";
  }

  private static String afterMakerHasEnded(Callable<Counted> making) throws Throwable {
    Counted[] made = new Counted[1];
    spawn(() -> made[0] = making.call()).join();
    return eachKeepsOut(made[0]::around);
  }
}
