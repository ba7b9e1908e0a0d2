package dev.featherlock.it.conformance;

import static dev.featherlock.it.conformance.Guard.block;
import static dev.featherlock.it.conformance.Probes.keepEachOtherOut;
import static dev.featherlock.it.conformance.Probes.keepsOut;
import static dev.featherlock.it.conformance.Probes.keepsOutAsIs;
import static dev.featherlock.it.conformance.Probes.outcome;
import static dev.featherlock.it.conformance.Probes.whoseLock;
import static org.assertj.core.api.Assertions.assertThat;

import dev.featherlock.it.harness.Jdk;
import dev.featherlock.it.harness.Jvm;
import dev.featherlock.it.harness.OnEveryJdk;
import dev.featherlock.it.harness.Outcome;
import java.util.List;
import org.objectweb.asm.ClassWriter;
import org.objectweb.asm.Opcodes;

/** What happens when locking code cannot be rewritten at all. */
@SuppressWarnings("InfiniteRecursion") // It is meant to overflow.
class FallBackIT {
  static final class FullMethod {
    public static void main(String[] args) throws Throwable {
      List<Object> locks = List.of(new Tally(), new Object());
      for (Object lock : locks) {
        System.out.println(whoseLock(block(lock)));
      }
      Class<?> full = Generated.define("Full", Opcodes.V17, 0, Generated.withRoomFor(0));
      for (Object lock : locks) {
        System.out.println(keepsOutAsIs(Generated.guard(full, lock), block(lock)::pass));
        System.out.println(keepsOut(block(lock), Generated.guard(full, lock)::pass));
      }
      System.out.println(whoseLock(block(new Tally())));
      Class<?> late = Class.forName(FullMethod.class.getName() + "$Late");
      System.out.println(whoseLock((Guard) late.getDeclaredConstructor().newInstance()));
    }

    /** Its constructor would take it over, had it been loaded before the warning. */
    static final class Late implements Guard {
      @Override
      public synchronized void around(Action action) throws Throwable {
        action.perform();
      }
    }
  }

  /** A thread that comes back from {@code wait} must not renew its reservation. */
  static final class WaitAfterTheWarning {
    public static void main(String[] args) throws Throwable {
      Tally tally = Tally.hot();
      tally.around(
          () -> {
            Generated.define("Full", Opcodes.V17, 0, Generated.withRoomFor(0));
            tally.wait(1);
          });
      System.out.println(whoseLock(tally::around));
    }
  }

  /** Tries to load a class at every depth, from the end of the stack up, until it succeeds. */
  static final class LoadAtTheEndOfTheStack {
    static final class Late implements Guard {
      private final Object lock;

      Late(Object lock) {
        this.lock = lock;
      }

      @Override
      public void around(Action action) throws Throwable {
        synchronized (lock) {
          action.perform();
        }
      }
    }

    public static void main(String[] args) throws Throwable {
      Tally tally = Tally.hot();
      load(LoadAtTheEndOfTheStack.class.getName() + "$Late");
      System.out.println(keepEachOtherOut(tally::around, new Late(tally)));
    }

    private static void load(String name) throws ClassNotFoundException {
      try {
        load(name);
      } catch (StackOverflowError overflow) {
        Class.forName(name);
      }
    }
  }

  @OnEveryJdk
  void methodWithNoRoomGivesOneWarningAndObjectsKeepOneLock(Jdk jdk) throws Exception {
    Outcome outcome =
        Jvm.on(jdk).withAgent().librariesOf(ClassWriter.class).run(FullMethod.class).succeeded();
    assertThat(outcome.lines())
        .containsExactly(
            "agent", "agent", "kept out", "kept out", "kept out", "kept out", "jvm", "jvm");
    assertThat(outcome.warnings()).singleElement().asString().contains("conformance.Full");
  }

  @OnEveryJdk
  void reservationEndsEvenIfItsOwnerWaits(Jdk jdk) throws Exception {
    Outcome outcome =
        Jvm.on(jdk)
            .withAgent()
            .librariesOf(ClassWriter.class)
            .run(WaitAfterTheWarning.class)
            .succeeded();
    assertThat(outcome.lines()).containsExactly("jvm");
  }

  @OnEveryJdk
  void classLoadedWithNoStackToSpareSharesLocks(Jdk jdk) throws Exception {
    Outcome outcome = Jvm.on(jdk).withAgent().run(LoadAtTheEndOfTheStack.class).succeeded();
    assertThat(outcome.lines()).containsExactly("kept out, kept out");
  }
}
