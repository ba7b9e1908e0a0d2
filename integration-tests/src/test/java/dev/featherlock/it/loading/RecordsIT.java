package dev.featherlock.it.loading;

import static org.assertj.core.api.Assertions.assertThat;

import dev.featherlock.it.harness.Jdk;
import dev.featherlock.it.harness.Jvm;
import dev.featherlock.it.harness.OnEveryJdk;
import dev.featherlock.it.harness.Outcome;
import java.lang.management.ManagementFactory;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import java.util.concurrent.Phaser;
import java.util.function.Consumer;

/** What the agent knows of a class is true of the class that the JVM has. */
class RecordsIT {
  public static class Parent implements Consumer<Runnable> {
    @Override
    public synchronized void accept(Runnable body) {
      body.run();
    }
  }

  /**
   * Its native method keeps it with the JVM, so its parent's constructor must take nothing over.
   */
  public static final class Child extends Parent implements Runnable {
    native void unused();

    @Override
    public synchronized void run() {}
  }

  static final class Loader extends ClassLoader {
    static {
      registerAsParallelCapable();
    }

    final List<String> asked = new ArrayList<>();

    Class<?> define(byte[] classFile) {
      return defineClass(null, classFile, 0, classFile.length);
    }

    @Override
    public Class<?> loadClass(String name) throws ClassNotFoundException {
      synchronized (asked) {
        asked.add(name);
      }
      return super.loadClass(name);
    }
  }

  static final class Races {
    private static final int ROUNDS = 60;
    private static final int RACERS = 3;

    public static void main(String[] args) throws Exception {
      // They are read by name, since loading the child from the class path would already stop
      // reserving at allocation.
      byte[] parent = Classes.fileOf(RecordsIT.class.getName() + "$Parent");
      byte[] child = Classes.fileOf(RecordsIT.class.getName() + "$Child");
      List<Loader> loaders = new ArrayList<>();
      for (int round = 0; round < ROUNDS; round++) {
        loaders.add(new Loader());
        race(loaders.get(round), parent);
      }
      Set<String> outcomes = new TreeSet<>();
      for (Loader loader : loaders) {
        Consumer<Runnable> object = Classes.instanceOf(loader.define(child));
        outcomes.add(Contender.started().against(object, lock -> ((Runnable) lock).run()));
      }
      outcomes.forEach(System.out::println);
    }

    private static void race(Loader loader, byte[] classFile) throws InterruptedException {
      Phaser start = new Phaser(RACERS);
      List<Thread> racers = new ArrayList<>();
      for (int i = 0; i < RACERS; i++) {
        racers.add(
            new Thread(
                () -> {
                  start.arriveAndAwaitAdvance();
                  try {
                    loader.define(classFile);
                  } catch (LinkageError lost) {
                    // Another thread's class is the loader's.
                  }
                }));
      }
      racers.forEach(Thread::start);
      for (Thread racer : racers) {
        racer.join();
      }
    }
  }

  static final class DeclaresANativeMethodLate {
    /** It is loaded before any block on its type, and so gets no lock fields. */
    static class Parcel {}

    static final class SmallParcel extends Parcel {}

    static final class Binding {
      static native void send(Parcel parcel);
    }

    public static void main(String[] args) throws Exception {
      List<Object> locks = List.of(new Parcel(), new SmallParcel());
      locks.forEach(lock -> System.out.println(whoseLock(lock)));
      Class.forName(DeclaresANativeMethodLate.class.getName() + "$Binding");
      locks.forEach(lock -> System.out.println(whoseLock(lock)));
    }

    private static String whoseLock(Object lock) {
      int monitors = 0;
      for (int left = 20_000; left >= 0; left--) {
        synchronized (lock) {
          monitors = left == 0 ? heldMonitors() : 0;
        }
      }
      return monitors == 0 ? "agent" : "jvm";
    }

    private static int heldMonitors() {
      long[] self = {Thread.currentThread().getId()};
      return ManagementFactory.getThreadMXBean()
          .getThreadInfo(self, true, false)[0]
          .getLockedMonitors()
          .length;
    }
  }

  static final class LocksForTheFirstTime {
    public static void main(String[] args) throws Exception {
      Loader loader = new Loader();
      Consumer<Object> visitor = Classes.instanceOf(loader.define(Classes.fileOf(Visitor.NAME)));
      loader.asked.clear();
      visitor.accept(new Account());
      System.out.println(loader.asked);
    }
  }

  @OnEveryJdk
  void ofSeveralDefinitionsAtOnceOnlyTheWinnerCounts(Jdk jdk) throws Exception {
    assertThat(run(jdk, Races.class)).containsExactly("kept out");
  }

  @OnEveryJdk
  void aLateNativeMethodSendsObjectsInTheSideTableBack(Jdk jdk) throws Exception {
    assertThat(run(jdk, DeclaresANativeMethodLate.class))
        .containsExactly("agent", "agent", "jvm", "jvm");
  }

  @OnEveryJdk
  void aLoadersFirstSiteDoesNotCallIt(Jdk jdk) throws Exception {
    assertThat(run(jdk, LocksForTheFirstTime.class)).containsExactly("[]");
  }

  private static List<String> run(Jdk jdk, Class<?> program) throws Exception {
    Outcome outcome = Jvm.on(jdk).withAgent("cache=off").run(program).succeeded();
    assertThat(outcome.warnings()).isEmpty();
    return outcome.lines();
  }
}
