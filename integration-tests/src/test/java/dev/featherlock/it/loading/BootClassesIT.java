package dev.featherlock.it.loading;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import dev.featherlock.it.harness.ClassFiles;
import dev.featherlock.it.harness.Jdk;
import dev.featherlock.it.harness.Jvm;
import dev.featherlock.it.harness.OnEveryJdk;
import dev.featherlock.it.harness.Outcome;
import java.io.StringWriter;
import java.lang.reflect.Field;
import java.nio.file.Path;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Consumer;
import org.junit.jupiter.api.io.TempDir;

/** A class of the boot loader cannot be refused, so it is rewritten at the next chance. */
class BootClassesIT {
  /** A collection would let the agent repair the class before a thread has entered it. */
  private static final String[] NO_COLLECTION = {"-XX:+UseSerialGC", "-Xmn256m"};

  static final class Program {
    static final class Unrelated {}

    public static void main(String[] args) throws Throwable {
      Account account = new Account();
      Contender contender = args[1].equals("thread") ? null : Contender.started();
      Class.forName(Classes.class.getName());
      Field redefinitions = Class.class.getDeclaredField("classRedefinedCount");
      Class<?> type =
          Shortage.valueOf(args[0]).meet(() -> Class.forName(Visitor.NAME, false, null));
      switch (args[1]) {
        case "thread" -> contender = Contender.started();
        case "class" -> Class.forName(Program.class.getName().concat("$Unrelated"));
        default -> {
          redefinitions.setAccessible(true);
          while (redefinitions.getInt(type) == 0) {
            System.gc();
            Thread.sleep(50);
          }
        }
      }
      Consumer<Object> visitor = Classes.instanceOf(type);
      System.out.println(contender.against(account, visitor));
    }
  }

  /** A thread enters the missed class before there is a chance to rewrite it. */
  static final class TooLate {
    public static void main(String[] args) throws Throwable {
      Contender contender = Contender.started();
      Class.forName(Classes.class.getName());
      Class<?> type = Shortage.STACK.meet(() -> Class.forName(Visitor.NAME, false, null));
      System.out.println(contender.against(new Starter(), Classes.instanceOf(type)));
    }

    /** A class of the JDK that locks keeps this with the JVM. */
    static final class Starter extends StringWriter implements Consumer<Runnable> {
      @Override
      public synchronized void accept(Runnable body) {
        body.run();
        new Thread(() -> {}).start();
      }
    }
  }

  /**
   * Defines no class and starts no thread once the heap has been full, so only collections help.
   */
  static final class StaysFull {
    private static Object[] smallObjects;

    public static void main(String[] args) throws Throwable {
      Account account = new Account();
      Contender contender = Contender.started();
      Class.forName(Classes.class.getName());
      Field redefinitions = Class.class.getDeclaredField("classRedefinedCount");
      redefinitions.setAccessible(true);
      Shortage.Attempt<Class<?>> load = () -> Class.forName(Visitor.NAME, false, null);
      // Whatever is used later is linked now, while there is heap.
      int repairs = redefinitions.getInt(StaysFull.class);
      collect();

      Shortage.fillHeap();
      for (int i = 0; i < 5; i++) {
        useLastBytes();
        collect();
      }
      smallObjects = null;
      Class<?> type = Shortage.HEAP.meet(load);
      for (int i = 0; i < 200 && repairs == 0; i++) {
        collect();
        repairs = redefinitions.getInt(type);
      }
      System.out.println(repairs > 0 ? "repaired" : "not repaired");
      System.out.println(contender.against(account, Classes.instanceOf(type)));
    }

    private static void useLastBytes() {
      try {
        while (true) {
          smallObjects = new Object[] {smallObjects};
        }
      } catch (OutOfMemoryError full) {
        // Not even the smallest object fits now.
      }
    }

    private static void collect() {
      System.gc();
      LockSupport.parkNanos(50_000_000);
    }
  }

  /** A virtual thread is blocked inside the missed class when the agent rewrites it. */
  static final class TooLateForAVirtualThread {
    public static void main(String[] args) throws Throwable {
      Field redefinitions = Class.class.getDeclaredField("classRedefinedCount");
      redefinitions.setAccessible(true);
      Object lock = new StringWriter();
      CompletableFuture<Consumer<Object>> visitor = new CompletableFuture<>();
      Runnable task = () -> visitor.join().accept(lock);
      Thread virtual =
          (Thread) Thread.class.getMethod("startVirtualThread", Runnable.class).invoke(null, task);
      Class.forName(Classes.class.getName());
      Class<?> type = Shortage.STACK.meet(() -> Class.forName(Visitor.NAME, false, null));
      synchronized (lock) {
        visitor.complete(Classes.instanceOf(type));
        while (virtual.getState() != Thread.State.BLOCKED) {
          Thread.sleep(1);
        }
        while (redefinitions.getInt(type) == 0) {
          new Thread(() -> {}).start();
          Thread.sleep(50);
        }
      }
      virtual.join();
    }
  }

  @TempDir Path folder;

  @OnEveryJdk
  void whenAThreadStarts(Jdk jdk) throws Exception {
    assertRepaired(jdk, Shortage.HEAP, "thread");
    assertRepaired(jdk, Shortage.STACK, "thread");
  }

  @OnEveryJdk
  void whenAClassIsDefinedAfterTheHeapWasFull(Jdk jdk) throws Exception {
    assertRepaired(jdk, Shortage.HEAP, "class");
  }

  @OnEveryJdk
  void afterACollection(Jdk jdk) throws Exception {
    assertRepaired(jdk, Shortage.STACK, "collection");
  }

  @OnEveryJdk
  void afterACollectionThoughTheHeapWasFullDuringEarlierOnes(Jdk jdk) throws Exception {
    Outcome outcome = withVisitorInBootLoader(jdk).flags(Shortage.FLAGS).run(StaysFull.class);

    assertThat(outcome.succeeded().lines()).containsExactly("repaired", "kept out");
    assertThat(outcome.warnings()).isEmpty();
  }

  @OnEveryJdk
  void aVirtualThreadThatIsAlreadyInsideWithdrawsAllDomains(Jdk jdk) throws Exception {
    assumeTrue(jdk.feature() >= 21, "needs virtual threads");
    Outcome outcome =
        withVisitorInBootLoader(jdk).flags(NO_COLLECTION).run(TooLateForAVirtualThread.class);

    assertThat(outcome.succeeded().warnings())
        .singleElement()
        .asString()
        .contains("a virtual thread may be running it");
  }

  @OnEveryJdk
  void aThreadThatIsAlreadyInsideWithdrawsAllDomains(Jdk jdk) throws Exception {
    Outcome outcome = withVisitorInBootLoader(jdk).flags(NO_COLLECTION).run(TooLate.class);
    assertThat(outcome.succeeded().lines()).containsExactly("kept out");
    assertThat(outcome.warnings()).singleElement().asString().contains("a thread is running it");
  }

  private void assertRepaired(Jdk jdk, Shortage shortage, String chance) throws Exception {
    Outcome outcome =
        withVisitorInBootLoader(jdk)
            .flags(Shortage.FLAGS)
            .run(Program.class, shortage.name(), chance);
    assertThat(outcome.succeeded().lines()).as(shortage.name()).containsExactly("kept out");
    assertThat(outcome.warnings()).isEmpty();
  }

  private Jvm withVisitorInBootLoader(Jdk jdk) throws Exception {
    Path jar = ClassFiles.writeJar(folder.resolve("boot.jar"), Visitor.class);
    return Jvm.on(jdk)
        .flags("-Xbootclasspath/a:" + jar, "--add-opens=java.base/java.lang=ALL-UNNAMED")
        .withAgent();
  }
}
