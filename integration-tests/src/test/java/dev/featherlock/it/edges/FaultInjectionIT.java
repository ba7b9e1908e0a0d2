package dev.featherlock.it.edges;

import static dev.featherlock.it.edges.Algorithms.PAPERS;
import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import dev.featherlock.it.edges.FaultScenarios.Scenario;
import dev.featherlock.it.harness.ClassFiles;
import dev.featherlock.it.harness.Jdk;
import dev.featherlock.it.harness.Jvm;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ThreadFactory;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

/**
 * Fails each allocation and each call of the slow paths in turn. No {@link OutOfMemoryError} may
 * come out, no lock may stay held or have two holders, and no wake-up or interrupt may be lost.
 */
class FaultInjectionIT {

  @TempDir private static Path folder;
  private static FaultyAgent agent;

  @BeforeAll
  static void buildAgent() throws Exception {
    agent = new FaultyAgent(folder.resolve("agent.jar"));
    assertThat(agent.points.size()).isLessThan(Faults.POINTS);
    Files.write(folder.resolve("points.txt"), agent.points);
    ClassFiles.writeJar(folder.resolve("faults.jar"), Faults.class);
  }

  @ParameterizedTest(name = "{0} {1} on {2} threads")
  @MethodSource
  void eachPointInOneScenario(Jdk jdk, String options, String threads) throws Exception {
    run(jdk, options, threads, "once");
  }

  @Tag("long")
  @ParameterizedTest(name = "{0} {1} on {2} threads")
  @MethodSource
  void eachPointInEveryScenario(Jdk jdk, String options, String threads) throws Exception {
    run(jdk, options, threads, "always");
  }

  @ParameterizedTest
  @ValueSource(strings = {"adaptive", "reservation"})
  void anOwnerThatIsStoppedAfterItsCheckMakesNoStaleStore(String algorithm) throws Exception {
    assertThat(
            withFaults(Jdk.newest(), "algorithm=" + algorithm)
                .run(PausedOwner.class, folder.resolve("points.txt").toString())
                .succeeded()
                .lines())
        .anyMatch(point -> point.endsWith("call of isCompileConstant"));
  }

  /**
   * Only a take-over enters the application's own monitor unpinned, as it may have to wait there.
   */
  @ParameterizedTest
  @ValueSource(strings = {"metrics=on", "algorithm=tasuki,metrics=on", "algorithm=bacon"})
  void aVirtualThreadIsPinnedAtEachOfTheRuntimesMonitors(String options) throws Exception {
    assumeTrue(Jdk.newest().feature() >= 24, "needs a JDK whose monitors do not pin");
    assertThat(
            withFaults(Jdk.newest(), options)
                .run(UnpinnedMonitors.class, folder.resolve("points.txt").toString())
                .succeeded()
                .lines())
        .isNotEmpty()
        .allMatch(point -> point.matches("TakeOvers\\.(attempt|force):.*"));
  }

  static List<Arguments> eachPointInOneScenario() {
    List<Arguments> runs = new ArrayList<>();
    runs.add(Arguments.of(Jdk.oldest(), "metrics=on", "platform"));
    for (Jdk jdk : Jdk.all()) {
      runs.add(
          Arguments.of(jdk, "algorithm=adaptive", jdk.feature() < 21 ? "platform" : "virtual"));
    }
    for (String paper : PAPERS) {
      runs.add(Arguments.of(Jdk.oldest(), "algorithm=" + paper, "platform"));
    }
    return runs;
  }

  static List<Arguments> eachPointInEveryScenario() {
    List<Arguments> runs = new ArrayList<>(eachPointInOneScenario());
    for (String paper : Jdk.newest().feature() < 21 ? List.<String>of() : PAPERS) {
      runs.add(Arguments.of(Jdk.newest(), "algorithm=" + paper, "virtual"));
    }
    return runs;
  }

  private static Jvm withFaults(Jdk jdk, String options) {
    return Jvm.on(jdk)
        // The calls of Faults would put safepoints into C2's code for a reserved lock.
        .flags("-XX:TieredStopAtLevel=1", "-Djdk.virtualThreadScheduler.parallelism=4")
        .flags("-Xbootclasspath/a:" + folder.resolve("faults.jar"))
        .flags("-javaagent:" + folder.resolve("agent.jar") + "=" + options)
        .patience(Duration.ofMinutes(10));
  }

  private static void run(Jdk jdk, String options, String threads, String repeat) throws Exception {
    List<String> failedAt =
        withFaults(jdk, options)
            .run(Program.class, folder.resolve("points.txt").toString(), threads, repeat)
            .succeeded()
            .lines();
    System.out.println(failedAt.size() + " points failed with " + options + " on " + jdk);
    assertThat(failedAt)
        .hasSizeGreaterThan(300)
        .anyMatch(point -> point.matches("Partition.* allocation of .*Waiter"))
        .anyMatch(point -> point.matches("Monitors.e.* call of entry"))
        .anyMatch(point -> point.matches("HandBacks.* call of release"))
        .anyMatch(point -> point.matches("JvmWaits.* call of wait"));
  }

  /** Prints each point at which it has injected an error. */
  static final class Program {
    /** A handler's own calls fail too, as they may when the stack is really at its end. */
    private static final int[] CALLS_IN_A_ROW = {1, 3};

    private static List<String> points;
    private static ThreadFactory threads;

    public static void main(String[] args) throws Throwable {
      points = Files.readAllLines(Path.of(args[0]));
      threads = args[1].equals("virtual") ? Party.virtual() : Party.PLATFORM;
      BitSet failed = new BitSet();
      for (Map.Entry<String, Scenario> scenario : FaultScenarios.all().entrySet()) {
        for (boolean inFields : new boolean[] {true, false}) {
          BitSet skipped = args[2].equals("once") ? failed : new BitSet();
          failed.or(sweep(scenario, inFields, skipped));
        }
      }
      failed.stream().forEach(point -> System.out.println(points.get(point)));
    }

    /**
     * An error can lead to points that were not reached before, so this goes on until none is new.
     */
    private static BitSet sweep(
        Map.Entry<String, Scenario> scenario, boolean inFields, BitSet skipped) throws Throwable {
      BitSet tried = (BitSet) skipped.clone();
      BitSet failed = new BitSet();
      play(scenario, inFields, -1, 0);
      Arrays.fill(Faults.REACHED, false);
      play(scenario, inFields, -1, 0);
      for (int point = 0; point < points.size(); point++) {
        if (Faults.REACHED[point] && !tried.get(point)) {
          tried.set(point);
          for (int calls : Faults.ALLOCATES[point] ? new int[] {0} : CALLS_IN_A_ROW) {
            failed.set(point, play(scenario, inFields, point, calls) || failed.get(point));
          }
          point = -1;
        }
      }
      return failed;
    }

    /** Returns whether the victim came to the point. */
    private static boolean play(
        Map.Entry<String, Scenario> scenario, boolean inFields, int point, int calls)
        throws Throwable {
      Internals.forgetFullHeap();
      Subject subject = Internals.takenOver(inFields ? new Subject.WithFields() : new Object());
      Faults.fired = false;
      Faults.target = point;
      Faults.callsToFail = calls;
      try {
        scenario.getValue().play(new FaultScenarios(threads, subject));
        Faults.victim = null;
        Party.start(subject::pass).join();
      } catch (Throwable wrong) {
        String at = point < 0 ? "no point" : points.get(point) + ", " + calls + " in a row";
        throw new AssertionError(scenario.getKey() + ", fields " + inFields + ", " + at, wrong);
      }
      return Faults.fired;
    }
  }
}
