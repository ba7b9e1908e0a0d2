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
 * alone, as a class whose objects keep changing hands is no longer reserved from birth.
 */
final class AllocationCases {
  private static final int RIVALS_TURNS = 20_000;

  static {
    // After so many, an object that was not born taken over is no longer taken over at first sight.
    Cub original = new Cub();
    for (int i = 0; i < 10 * Probes.HOT; i++) {
      original.copy().increment();
    }
  }

  private AllocationCases() {}

  /** A class of this kind, with no subclass, is reserved by its constructor. */
  static final class Cub implements Cloneable, Serializable {
    private long count;

    Cub() {}

    Cub(Escape escape) throws Throwable {
      escape.with(this);
    }

    Cub(long count) {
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

    Cub copy() {
      try {
        return (Cub) clone();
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

  static final class Heir extends Careless {
    Heir(Escape escape) throws Throwable {
      super(escape);
    }

    synchronized void around(Action action) throws Throwable {
      action.perform();
    }
  }

  @Case(alone = true)
  static Object constructed() throws Throwable {
    return inEveryLife(Cub::new);
  }

  @Case(alone = true)
  static Object constructedByDelegation() throws Throwable {
    return inEveryLife(() -> new Cub(0));
  }

  @Case(alone = true)
  static Object clonedWhileLocked() throws Throwable {
    return inEveryLife(
        () -> {
          Cub original = new Cub();
          synchronized (original) {
            return original.copy();
          }
        });
  }

  @Case(alone = true)
  static Object deserialized() throws Throwable {
    return inEveryLife(() -> CopyCases.throughSerialization(new Cub()));
  }

  @Case(alone = true)
  static Object madeWithoutAConstructor() throws Throwable {
    Class<?> unsafe = Class.forName("sun.misc.Unsafe");
    Field instance = unsafe.getDeclaredField("theUnsafe");
    instance.setAccessible(true);
    return inEveryLife(
        () ->
            (Cub)
                unsafe
                    .getMethod("allocateInstance", Class.class)
                    .invoke(instance.get(null), Cub.class));
  }

  @Case(alone = true)
  static Object aConstructorLetsItEscape() throws Throwable {
    StringBuilder answer = new StringBuilder();
    Cub finished = new Cub(cub -> answer.append(eachKeepsOut(((Cub) cub)::around)));
    return answer + "; " + eachKeepsOut(finished::around);
  }

  /** The contender gets the lock inside the superclass's constructor, and keeps it past the end. */
  @Case(alone = true)
  static Object aSuperclassLetsItEscape() throws Throwable {
    // If they come fast enough, even a subclass's objects are reserved from birth.
    for (int i = 0; i < 4 * Probes.HOT; i++) {
      new Heir(unfinished -> {}).around(() -> {});
    }
    CompletableFuture<Object> inside = new CompletableFuture<>();
    CompletableFuture<Heir> finished = new CompletableFuture<>();
    String[] answer = new String[1];
    Task[] contender = new Task[1];
    Escape toRival =
        unfinished -> {
          Guard onceFinished =
              action ->
                  ((Heir) unfinished)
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
    finished.complete(new Heir(toRival));
    contender[0].join();
    return answer[0];
  }

  private static String eachKeepsOut(Guard guard) throws Throwable {
    String[] second = new String[1];
    String first = keepsOutAsIs(guard, guard::pass);
    spawn(() -> second[0] = keepsOutAsIs(guard, guard::pass)).join();
    return first + ", " + second[0];
  }

  private static List<String> inEveryLife(Callable<Cub> making) throws Throwable {
    return List.of(whileMakerHolds(making), whileMakerRunsOn(making), afterMakerHasEnded(making));
  }

  private static String whileMakerHolds(Callable<Cub> making) throws Throwable {
    return eachKeepsOut(making.call()::around);
  }

  private static String whileMakerRunsOn(Callable<Cub> making) throws Throwable {
    CompletableFuture<Cub> made = new CompletableFuture<>();
    AtomicBoolean over = new AtomicBoolean();
    long[] makersTurns = new long[1];
    Task maker =
        spawn(
            () -> {
              Cub cub = making.call();
              made.complete(cub);
              for (; !over.get(); makersTurns[0]++) {
                cub.increment();
              }
            });
    Cub cub = made.get();
    for (int i = 0; i < RIVALS_TURNS; i++) {
      cub.increment();
    }
    over.set(true);
    maker.join();
    return cub.increment() == makersTurns[0] + RIVALS_TURNS + 1
        ? "exact"
        : WRONG + ": lost updates";
  }

  private static String afterMakerHasEnded(Callable<Cub> making) throws Throwable {
    Cub[] made = new Cub[1];
    spawn(() -> made[0] = making.call()).join();
    return eachKeepsOut(made[0]::around);
  }
}
