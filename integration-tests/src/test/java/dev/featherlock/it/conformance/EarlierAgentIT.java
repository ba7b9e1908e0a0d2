package dev.featherlock.it.conformance;

import static dev.featherlock.it.conformance.Guard.block;
import static dev.featherlock.it.conformance.Probes.keepEachOtherOut;
import static dev.featherlock.it.conformance.Probes.keepsOut;
import static dev.featherlock.it.conformance.Probes.keepsOutAsIs;
import static dev.featherlock.it.conformance.Probes.outcome;
import static dev.featherlock.it.conformance.Probes.whoseLock;
import static org.assertj.core.api.Assertions.assertThat;

import dev.featherlock.it.harness.ClassFiles;
import dev.featherlock.it.harness.ForeignAgents;
import dev.featherlock.it.harness.Jdk;
import dev.featherlock.it.harness.Jvm;
import dev.featherlock.it.harness.OnEveryJdk;
import dev.featherlock.it.harness.Outcome;
import java.io.InputStream;
import java.io.Writer;
import java.lang.instrument.ClassDefinition;
import java.lang.instrument.Instrumentation;
import java.lang.reflect.Method;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.io.TempDir;

/** Classes that another agent loads before this one starts, redefines or retransforms. */
class EarlierAgentIT {
  static final class Early {
    synchronized void method(Action action) throws Throwable {
      action.perform();
    }

    static void block(Object lock, Action action) throws Throwable {
      synchronized (lock) {
        action.perform();
      }
    }
  }

  public static final class OtherAgent {
    static final Object MAILBOX = new Object();
    static Instrumentation jvm;
    static volatile boolean letter;
    static Thread reader;

    public static void premain(String arguments, Instrumentation instrumentation) throws Exception {
      jvm = instrumentation;
      Class.forName(Early.class.getName());
      if (arguments != null) {
        reader = new Thread(OtherAgent::read);
        reader.setDaemon(true);
        reader.start();
        while (reader.getState() != Thread.State.WAITING) {
          Thread.sleep(1);
        }
      }
    }

    /** This frame is older than the agent, and goes on running the code as it was compiled. */
    private static void read() {
      try {
        synchronized (MAILBOX) {
          while (!letter) {
            MAILBOX.wait();
          }
        }
      } catch (InterruptedException unexpected) {
        throw new IllegalStateException(unexpected);
      }
    }
  }

  static final class UsesEarlyClass {
    public static void main(String[] args) throws Throwable {
      Early early = new Early();
      Tally tally = new Tally();
      System.out.println(keepEachOtherOut(block(early), early::method));
      System.out.println(keepEachOtherOut(tally::around, action -> Early.block(tally, action)));
      System.out.println(whoseLock(block(new Object())));
    }
  }

  static final class MeetsOldFrame {
    public static void main(String[] args) throws Throwable {
      block(OtherAgent.MAILBOX)
          .warm()
          .around(
              () -> {
                OtherAgent.letter = true;
                OtherAgent.MAILBOX.notifyAll();
              });
      OtherAgent.reader.join(20_000);
      System.out.println(OtherAgent.reader.getState());
      System.out.println(whoseLock(new Tally()::around));
    }
  }

  static final class Redefines {
    public static void main(String[] args) throws Throwable {
      Tally tally = Tally.hot();
      Class<?>[] classes = {Tally.class, Guard.class, Early.class, Writer.class, Method.class};
      List<ClassDefinition> definitions = new ArrayList<>();
      for (Class<?> type : classes) {
        try (InputStream in = type.getResourceAsStream("/" + ClassFiles.entryOf(type))) {
          definitions.add(new ClassDefinition(type, in.readAllBytes()));
        }
      }
      List<Action> changes =
          List.of(
              () -> OtherAgent.jvm.retransformClasses(classes),
              () -> OtherAgent.jvm.redefineClasses(definitions.toArray(ClassDefinition[]::new)));
      for (Action change : changes) {
        Guard changingInside =
            action ->
                tally.around(
                    () -> {
                      change.perform();
                      Object.class.getMethod("notify").invoke(tally);
                      action.perform();
                    });
        System.out.println(keepsOutAsIs(changingInside, block(tally)::pass));
        System.out.println(whoseLock(tally::around));
      }
      System.out.println(keepsOut(tally::around, new SharedWithJdkCases.JdkGuard(tally)::pass));
    }
  }

  @TempDir Path folder;

  @OnEveryJdk
  void classesLoadedEarlierShareLocksWithLaterOnes(Jdk jdk) throws Exception {
    assertThat(run(jdk, "", UsesEarlyClass.class))
        .containsExactly("kept out, kept out", "kept out, kept out", "agent");
  }

  @OnEveryJdk
  void threadThatWasWaitingBeforeTheAgentStartedIsNotified(Jdk jdk) throws Exception {
    assertThat(run(jdk, "=thread", MeetsOldFrame.class)).containsExactly("TERMINATED", "agent");
  }

  @OnEveryJdk
  void classesCanChangeWhileTheirLocksAreHeld(Jdk jdk) throws Exception {
    assertThat(run(jdk, "", Redefines.class))
        .containsExactly("kept out", "agent", "kept out", "agent", "kept out");
  }

  private List<String> run(Jdk jdk, String arguments, Class<?> program) throws Exception {
    Path jar = ForeignAgents.writeJar(folder.resolve("other-agent.jar"), OtherAgent.class);
    Outcome outcome =
        Jvm.on(jdk).flags("-javaagent:" + jar + arguments).withAgent().run(program).succeeded();
    assertThat(outcome.warnings()).isEmpty();
    return outcome.lines();
  }
}
