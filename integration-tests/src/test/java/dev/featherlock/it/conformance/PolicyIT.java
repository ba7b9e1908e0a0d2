package dev.featherlock.it.conformance;

import static dev.featherlock.it.conformance.Probes.spawn;
import static dev.featherlock.it.conformance.Probes.whoseLockAsIs;
import static org.assertj.core.api.Assertions.assertThat;

import dev.featherlock.it.harness.Jdk;
import dev.featherlock.it.harness.OnEveryJdk;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.AtomicInteger;

/** The agent reserves a lock at allocation, and keeps it only while that is faster and safe. */
class PolicyIT {
  private static final int TURNS = 400;

  /** A lock that was handed back is taken over again after far fewer retries than this. */
  private static final int MOST_RETRIES = 2_000;

  @OnEveryJdk
  void locksComeAndGo(Jdk jdk) throws Exception {
    assertThat(Suite.answersOf(Suite.on(jdk).withAgent(), List.of(Cases.class)))
        .containsExactlyInAnyOrderEntriesOf(
            Map.of(
                "Cases.aNewObject", "agent",
                "Cases.aSubclassWithANativeMethod", "jvm",
                "Cases.givenToNativeCodeLater", "agent, jvm, jvm",
                "Cases.superclassGivenToNativeCodeLater", "agent, jvm, jvm",
                "Cases.passedToAndFroThenKept", "jvm, agent",
                "Cases.plainObjectPassedToAndFroThenKept", "jvm, agent"));
  }

  static final class Cases {
    private Cases() {}

    static final class Fresh {
      synchronized void around(Action action) throws Throwable {
        action.perform();
      }
    }

    static final class Passed {
      synchronized void around(Action action) throws Throwable {
        action.perform();
      }
    }

    static final class Given {
      synchronized void around(Action action) throws Throwable {
        action.perform();
      }
    }

    static final class Library {
      private Library() {}

      static native void take(Given given);
    }

    static class Plain {}

    static final class Heir extends Plain {
      synchronized void around(Action action) throws Throwable {
        action.perform();
      }
    }

    static final class OtherLibrary {
      private OtherLibrary() {}

      static native void take(Plain given);
    }

    static class Base {
      synchronized void around(Action action) throws Throwable {
        action.perform();
      }
    }

    static final class Peer extends Base {
      native void call();
    }

    /** Keeps the verifier from loading the subclass before its superclass has instances. */
    private static Object make(String name) throws Exception {
      return Class.forName(Cases.class.getName() + "$" + name)
          .getDeclaredConstructor()
          .newInstance();
    }

    @Case(alone = true)
    static Object aNewObject() throws Throwable {
      // If objects were not reserved at allocation, the one after this many would be left to the
      // JVM.
      for (int i = 0; i < 20 * Probes.HOT; i++) {
        new Fresh().around(() -> {});
      }
      return whoseLockAsIs(new Fresh()::around);
    }

    @Case(alone = true)
    static Object aSubclassWithANativeMethod() throws Throwable {
      new Base().around(() -> {});
      return whoseLockAsIs(((Base) make("Peer"))::around);
    }

    @Case(alone = true)
    static Object givenToNativeCodeLater() throws Throwable {
      Given given = new Given();
      String before = whoseLockAsIs(given::around);
      Class.forName(Cases.class.getName() + "$Library");
      return before
          + ", "
          + whoseLockAsIs(given::around)
          + ", "
          + whoseLockAsIs(new Given()::around);
    }

    @Case(alone = true)
    static Object superclassGivenToNativeCodeLater() throws Throwable {
      Heir heir = new Heir();
      String before = whoseLockAsIs(heir::around);
      Class.forName(Cases.class.getName() + "$OtherLibrary");
      return before + ", " + whoseLockAsIs(heir::around) + ", " + whoseLockAsIs(new Heir()::around);
    }

    @Case(alone = true)
    static Object passedToAndFroThenKept() throws Throwable {
      return passThenKeep(new Passed()::around);
    }

    @Case(alone = true)
    static Object plainObjectPassedToAndFroThenKept() throws Throwable {
      return passThenKeep(Guard.block(new Object()).warm().warm());
    }

    private static String passThenKeep(Guard guard) throws Throwable {
      AtomicInteger turn = new AtomicInteger();
      Probes.Task other = spawn(() -> takeTurns(guard, turn, 1));
      takeTurns(guard, turn, 0);
      other.join();
      String shared = whoseLockAsIs(guard);
      for (int i = 0; i < MOST_RETRIES && whoseLockAsIs(guard).equals("jvm"); i++) {
        for (int k = 0; k < 10; k++) {
          guard.warm();
        }
      }
      return shared + ", " + whoseLockAsIs(guard);
    }

    private static void takeTurns(Guard guard, AtomicInteger turn, int first) throws Throwable {
      for (int mine = first; mine < TURNS; mine += 2) {
        while (turn.get() != mine) {
          Thread.yield();
        }
        guard.pass();
        turn.incrementAndGet();
      }
    }
  }
}
