package dev.featherlock.it.loading;

import static org.assertj.core.api.Assertions.assertThat;

import dev.featherlock.it.harness.ForeignAgents;
import dev.featherlock.it.harness.Jdk;
import dev.featherlock.it.harness.Jvm;
import dev.featherlock.it.harness.OnEveryJdk;
import dev.featherlock.it.harness.Outcome;
import java.lang.instrument.ClassDefinition;
import java.lang.instrument.ClassFileTransformer;
import java.lang.instrument.Instrumentation;
import java.net.URL;
import java.net.URLClassLoader;
import java.nio.file.Path;
import java.security.ProtectionDomain;
import java.util.concurrent.Callable;
import java.util.function.Consumer;
import org.junit.jupiter.api.io.TempDir;

/** Another agent's work makes the JVM skip this agent's transformer. */
class OtherAgentIT {
  /** Runs a task in its transformer, once. Given the agent's jar, it also starts that agent. */
  public static final class Other implements ClassFileTransformer {
    static Instrumentation jvm;
    static volatile Callable<?> task;

    public static void premain(String jar, Instrumentation instrumentation) throws Exception {
      jvm = instrumentation;
      jvm.addTransformer(new Other(), true);
      if (jar != null) {
        new URLClassLoader(new URL[] {Path.of(jar).toUri().toURL()}, null)
            .loadClass("dev.featherlock.agent.internal.launch.Launcher")
            .getMethod("premain", String.class, Instrumentation.class)
            .invoke(null, "", jvm);
      }
    }

    @Override
    public byte[] transform(
        ClassLoader loader, String name, Class<?> old, ProtectionDomain domain, byte[] classFile) {
      Callable<?> once = task;
      if (once != null && loader == Other.class.getClassLoader()) {
        task = null;
        try {
          once.call();
        } catch (Exception failure) {
          System.out.println(failure);
        }
      }
      return null;
    }
  }

  static final class RetransformsWithNoRoom {
    public static void main(String[] args) throws Throwable {
      Contender contender = Contender.started();
      Consumer<Object> visitor = Classes.instanceOf(Class.forName(Visitor.NAME));
      Class<?>[] classes = {visitor.getClass()};
      Other.jvm.retransformClasses(classes);
      Shortage.valueOf(args[0])
          .meet(
              () -> {
                Other.jvm.retransformClasses(classes);
                return classes;
              });
      System.out.println(contender.against(new Account(), visitor));
    }
  }

  static final class FillsTheHeapAsItRetransforms {
    public static void main(String[] args) throws Throwable {
      Account account = new Account();
      Consumer<Object> visitor = Classes.instanceOf(Class.forName(Visitor.NAME));
      Class.forName(Shortage.class.getName());
      Class.forName(Contender.class.getName());
      Other.task =
          () -> {
            // The heap stays full once this transformer's own copy of the class file is garbage.
            Shortage.fillHeap();
            return account;
          };
      try {
        Other.jvm.retransformClasses(visitor.getClass());
      } catch (OutOfMemoryError refused) {
        // The class is as it was.
      }
      Shortage.emptyHeap();
      System.out.println(Contender.started().against(account, visitor));
    }
  }

  /** The JDK calls no transformer of an {@code Instrumentation} while the thread is in one. */
  static final class WorksInsideItsTransformer {
    static final class Trigger {}

    public static void main(String[] args) throws Throwable {
      Contender contender = Contender.started();
      Account account = new Account();
      Class.forName(Classes.class.getName());
      // An earlier shortage is no reason to refuse a class that can never be shown.
      Shortage.fillHeap();
      Shortage.emptyHeap();
      if (args[0].equals("load")) {
        Other.task = () -> Class.forName(Visitor.NAME);
      } else {
        Class<?> loaded = Class.forName(Visitor.NAME);
        Other.task =
            () -> {
              Other.jvm.retransformClasses(loaded);
              return loaded;
            };
      }
      Class.forName(WorksInsideItsTransformer.class.getName().concat("$Trigger"));
      System.out.println(
          contender.against(account, Classes.instanceOf(Class.forName(Visitor.NAME))));
    }
  }

  /** As mocking and hot-patching tools do, it captures a class's bytes and defines it with them. */
  static final class RedefinesWithCapturedBytes implements ClassFileTransformer {
    private byte[] captured;

    public static void main(String[] args) throws Throwable {
      RedefinesWithCapturedBytes capture = new RedefinesWithCapturedBytes();
      Other.jvm.addTransformer(capture, true);
      Other.jvm.retransformClasses(ClassLoader.class);
      Other.jvm.redefineClasses(new ClassDefinition(ClassLoader.class, capture.captured));
      Shortage.fillHeap();
      Shortage.emptyHeap();
      Consumer<Object> visitor = Classes.instanceOf(Class.forName(Visitor.NAME));
      System.out.println(Contender.started().against(new Account(), visitor));
    }

    @Override
    public byte[] transform(
        ClassLoader loader, String name, Class<?> old, ProtectionDomain domain, byte[] classFile) {
      captured = old == ClassLoader.class && captured == null ? classFile.clone() : captured;
      return null;
    }
  }

  @TempDir Path folder;

  @OnEveryJdk
  void aClassOfTheJdkIsNotPatchedTwice(Jdk jdk) throws Exception {
    Jvm jvm = Jvm.on(jdk).flags(Shortage.FLAGS).withAgent().flags("-javaagent:" + otherJar());
    assertKeptOut(jvm.run(RedefinesWithCapturedBytes.class));
  }

  @OnEveryJdk
  void aRetransformationWithNoRoomKeepsTheRewriting(Jdk jdk) throws Exception {
    for (Shortage shortage : Shortage.values()) {
      assertKeptOut(after(jdk, "").withAgent().run(RetransformsWithNoRoom.class, shortage.name()));
    }
  }

  @OnEveryJdk
  void aRetransformationDuringWhichTheHeapFillsKeepsIt(Jdk jdk) throws Exception {
    assertKeptOut(after(jdk, "").withAgent().run(FillsTheHeapAsItRetransforms.class));
  }

  @OnEveryJdk
  void aClassThatCannotBeShownIsLetThroughAndRewrittenAfterwards(Jdk jdk) throws Exception {
    assertKeptOut(after(jdk, "=" + Jvm.AGENT).run(WorksInsideItsTransformer.class, "load"));
    assertKeptOut(after(jdk, "=" + Jvm.AGENT).run(WorksInsideItsTransformer.class, "retransform"));
  }

  private static void assertKeptOut(Outcome outcome) {
    assertThat(outcome.succeeded().lines()).containsExactly("kept out");
    assertThat(outcome.warnings()).isEmpty();
  }

  private Jvm after(Jdk jdk, String arguments) throws Exception {
    return Jvm.on(jdk).flags(Shortage.FLAGS).flags("-javaagent:" + otherJar() + arguments);
  }

  private Path otherJar() throws Exception {
    return ForeignAgents.writeJar(folder.resolve("other.jar"), Other.class);
  }
}
