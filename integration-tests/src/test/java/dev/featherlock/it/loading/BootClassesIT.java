package dev.featherlock.it.loading;

import static org.assertj.core.api.Assertions.assertThat;

import dev.featherlock.it.harness.ClassFiles;
import dev.featherlock.it.harness.Jdk;
import dev.featherlock.it.harness.Jvm;
import dev.featherlock.it.harness.OnEveryJdk;
import dev.featherlock.it.harness.Outcome;
import java.io.StringWriter;
import java.lang.reflect.Field;
import java.nio.file.Path;
import java.util.function.Consumer;
import org.junit.jupiter.api.io.TempDir;

/** A class of the boot loader cannot be refused, so it is rewritten at the next chance. */
class BootClassesIT {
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
  void aThreadThatIsAlreadyInsideRetiresTheAgent(Jdk jdk) throws Exception {
    Path jar = ClassFiles.writeJar(folder.resolve("boot.jar"), Visitor.class);
    Outcome outcome =
        Jvm.on(jdk)
            // A collection would be an earlier chance.
            .flags("-XX:+UseSerialGC", "-Xmn256m", "-Xbootclasspath/a:" + jar)
            .withAgent()
            .run(TooLate.class);
    assertThat(outcome.succeeded().lines()).containsExactly("kept out");
    assertThat(outcome.warnings()).singleElement().asString().contains("a thread is running it");
  }

  private void assertRepaired(Jdk jdk, Shortage shortage, String chance) throws Exception {
    Path jar = ClassFiles.writeJar(folder.resolve("boot.jar"), Visitor.class);
    Outcome outcome =
        Jvm.on(jdk)
            .flags(Shortage.FLAGS)
            .flags("-Xbootclasspath/a:" + jar, "--add-opens=java.base/java.lang=ALL-UNNAMED")
            .withAgent()
            .run(Program.class, shortage.name(), chance);
    assertThat(outcome.succeeded().lines()).as(shortage.name()).containsExactly("kept out");
    assertThat(outcome.warnings()).isEmpty();
  }
}
