package dev.featherlock.it.conformance;

import static dev.featherlock.it.conformance.CaseRunner.WRONG;
import static dev.featherlock.it.conformance.Probes.outcome;
import static org.assertj.core.api.Assertions.assertThat;

import dev.featherlock.it.harness.Jdk;
import dev.featherlock.it.harness.Jvm;
import dev.featherlock.it.harness.Outcome;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.concurrent.ConcurrentHashMap;
import org.objectweb.asm.ClassWriter;

/** Runs cases in a JVM, and compares their answers with those of the plain JVM. */
final class Suite {
  private static final List<Class<?>> GROUPS =
      List.of(
          AppearanceCases.class,
          AllocationCases.class,
          BytecodeCases.class,
          CopyCases.class,
          DeadlockCases.class,
          ErrorCases.class,
          ExclusionCases.class,
          IndirectCallCases.class,
          LeakCases.class,
          SharedWithJdkCases.class,
          WaitCases.class);
  private static final Map<Jdk, Map<String, String>> PLAIN = new ConcurrentHashMap<>();

  private Suite() {}

  /** Asserts that every case gives the plain JVM's answer, and that the agent warns of no fault. */
  static void assertConforms(Jdk jdk, Jvm jvm) throws Exception {
    assertThat(answersOf(jvm, groupsFor(jdk)))
        .containsExactlyInAnyOrderEntriesOf(plainAnswers(jdk));
  }

  /**
   * Asserts that the cases of some groups give the plain JVM's answers, with no warning of a fault.
   */
  static void assertConforms(Jdk jdk, Jvm jvm, Class<?>... groups) throws Exception {
    assertThat(plainAnswers(jdk)).containsAllEntriesOf(answersOf(jvm, List.of(groups)));
  }

  static Map<String, String> answersOf(Jvm jvm, List<Class<?>> groups) throws Exception {
    List<String> arguments = new ArrayList<>(List.of(CaseRunner.class.getName()));
    groups.forEach(group -> arguments.add(group.getName()));
    Outcome outcome =
        jvm.librariesOf(ClassWriter.class).run(arguments.toArray(String[]::new)).succeeded();
    // Some cases lock at the end of the stack, where counting can fail, and the agent says so.
    assertThat(outcome.warnings()).allMatch(line -> line.contains("were not counted"));
    Map<String, String> answers = new TreeMap<>();
    for (String line : outcome.lines()) {
      String[] parts = line.split(CaseRunner.SEPARATOR, 2);
      if (parts.length == 2) {
        assertThat(line).as(outcome.err()).doesNotContain(WRONG);
        answers.put(parts[0], parts[1]);
      }
    }
    assertThat(answers).isNotEmpty();
    return answers;
  }

  /** A JVM that has the cases on its class path. */
  static Jvm on(Jdk jdk) {
    return Jvm.on(jdk).librariesOf(CaseRunner.class);
  }

  private static Map<String, String> plainAnswers(Jdk jdk) throws Exception {
    if (!PLAIN.containsKey(jdk)) {
      PLAIN.put(jdk, answersOf(on(jdk), groupsFor(jdk)));
    }
    return PLAIN.get(jdk);
  }

  private static List<Class<?>> groupsFor(Jdk jdk) {
    List<Class<?>> groups = new ArrayList<>(GROUPS);
    if (jdk.feature() >= 21) {
      groups.add(VirtualThreadCases.class);
    }
    return groups;
  }
}
