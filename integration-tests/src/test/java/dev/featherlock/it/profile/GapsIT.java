package dev.featherlock.it.profile;

import static dev.featherlock.it.profile.MonitorWaitsIT.LIST;
import static dev.featherlock.it.profile.MonitorWaitsIT.TABLE;
import static dev.featherlock.it.profile.MonitorWaitsIT.assertWaits;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.featherlock.it.harness.Jdk;
import dev.featherlock.it.harness.Jvm;
import dev.featherlock.it.harness.OnEveryJdk;
import dev.featherlock.it.harness.Outcome;
import dev.featherlock.it.harness.RunningJvm;
import dev.featherlock.it.harness.Tools;
import dev.featherlock.it.metrics.Http;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.locks.ReentrantLock;
import java.util.concurrent.locks.StampedLock;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.TempDir;
import org.objectweb.asm.ClassReader;
import org.objectweb.asm.ClassVisitor;
import org.objectweb.asm.ClassWriter;
import org.objectweb.asm.MethodVisitor;
import org.objectweb.asm.Opcodes;

/** A source of measurements that fails gets one warning and a note, and comes back if it can. */
class GapsIT {
  private static final String SAMPLING = "ampling stopped for a time";
  private static final String UNCOUNTED = "were not counted, for lack of heap or stack";

  @TempDir Path folder;

  @OnEveryJdk
  void everySourceSurvivesAFullHeap(Jdk jdk) throws Exception {
    Jvm command =
        Jvm.on(jdk)
            .flags("-Xmx32m", "-XX:+UseSerialGC")
            .withAgent("metrics.port=0", "algorithm=observe");
    try (Patient patient = Patient.start(command, Scenes.class)) {
      patient.contend("till");
      patient.plant("fill");
      String collections = patient.jvm().awaitOutput("^collections (\\d+)").group(1);
      // The warnings come from the sampling thread, which shows that it has survived.
      patient.jvm().awaitOutput(SAMPLING);
      for (String scene : List.of("block", "method", "explicit")) {
        patient.contend(scene);
      }
      JsonNode report = patient.report("");

      assertThat(Integer.parseInt(collections)).isLessThan(Scenes.FULL_HEAP_ACQUISITIONS / 2);
      assertWaits(report, LIST, false);
      assertWaits(report, TABLE, true);
      assertWaits(report, ReentrantLock.class.getName(), false);
      assertThat(report.get("notes").toString()).contains(SAMPLING, UNCOUNTED, "OutOfMemoryError");
      assertThat(patient.jvm().awaitExit().succeeded().err())
          .containsOnlyOnce(SAMPLING)
          .containsOnlyOnce(UNCOUNTED)
          .doesNotContain("\tat ", "UncaughtExceptionHandler");
    }
  }

  @OnEveryJdk
  @EnabledOnOs(OS.LINUX)
  void samplingWaitsUntilFilesCanBeOpened(Jdk jdk) throws Exception {
    try (Patient patient = Patient.start(jdk, Scenes.class, "adaptive", false)) {
      limitFiles(patient.jvm());
      patient.plant("exhaust", "thread");
      patient.jvm().awaitOutput(SAMPLING + ".*cannot open another file");
      patient.plant("close", "manage");
      patient.contend("method");

      assertWaits(patient.report(""), TABLE, true);
      assertThat(patient.jvm().awaitExit().succeeded().err()).containsOnlyOnce(SAMPLING);
    }
  }

  @Test
  void withoutTheManagementModuleBlocksAreStillTimed() throws Exception {
    Jvm command =
        Jvm.on(Jdk.newest()).flags("--limit-modules=java.instrument").withAgent("metrics.port=0");
    try (Patient patient = Patient.start(command, Scenes.class)) {
      patient.contend("block");
      patient.jvm().awaitOutput("warning: .*lacks the module java.management");
      JsonNode report = patient.report("");

      assertWaits(report, LIST, false);
      assertThat(report.get("notes").toString()).contains("lacks the module java.management");
      assertThat(patient.jvm().awaitExit().succeeded().warnings()).hasSize(1);
    }
  }

  @Test
  void withoutTheRecordersModuleMethodsAreSampled() throws Exception {
    Jvm command =
        Jvm.on(Jdk.newest())
            .flags("--limit-modules=java.instrument,java.management")
            .withAgent("metrics.port=0", "jfr=on");
    try (Patient patient = Patient.start(command, Scenes.class)) {
      patient.contend("method");

      assertWaits(patient.report(""), TABLE, true);
      assertThat(patient.jvm().awaitExit().succeeded().warnings())
          .singleElement()
          .asString()
          .contains("lacks the module jdk.jfr");
    }
  }

  @Test
  void aBusyPortIsNotedInTheReport() throws Exception {
    Path file = folder.resolve("locks.json");
    try (Patient first = Patient.start(Jdk.oldest(), Scenes.class, "adaptive", false);
        RunningJvm second =
            Jvm.on(Jdk.oldest())
                .withAgent("metrics.port=" + first.port(), "report=" + file)
                .start(Scenes.class)) {
      second.awaitOutput("metrics are not served");
      assertThat(second.awaitExit().succeeded().warnings()).hasSize(1);
      assertThat(file).content().contains("metrics are not served");
    }
  }

  @Test
  void adviceThatMatchesNoMethodIsReportedAndTheRestWorks() throws Exception {
    Path patch = folder.resolve("java/util/concurrent/locks/StampedLock.class");
    Files.createDirectories(patch.getParent());
    Files.write(patch, withMethodRenamed(StampedLock.class, "acquireRead"));
    Jdk own = new Jdk(Path.of(System.getProperty("java.home")), Runtime.version().feature());
    Jvm command =
        Jvm.on(own).flags("--patch-module=java.base=" + folder).withAgent("metrics.port=0");
    try (Patient patient = Patient.start(command, Scenes.class)) {
      patient.contend("explicit");
      JsonNode report = patient.report("");
      Outcome outcome = patient.jvm().awaitExit().succeeded();

      assertWaits(report, ReentrantLock.class.getName(), false);
      assertThat(report.get("notes").toString()).contains("StampedLock has no acquireRead");
      assertThat(outcome.warnings()).singleElement().asString().contains("has no acquireRead");
    }
  }

  @Test
  @EnabledOnOs(OS.LINUX)
  void theEndpointComesBackAfterItCouldNotAccept() throws Exception {
    try (Patient patient = Patient.start(Jdk.newest(), Scenes.class, "adaptive", false)) {
      patient.contend("till");
      limitFiles(patient.jvm());
      patient.plant("exhaust");
      // The listener has a descriptor for one client already, and fails when it asks for the next.
      Thread client = new Thread(() -> scrapeIfPossible(patient));
      client.start();
      patient.jvm().awaitOutput("warning: the endpoint has failed");
      patient.plant("close");
      client.join();

      assertThat(patient.report("").get("notes").toString()).contains("The endpoint has failed");
    }
  }

  private static void scrapeIfPossible(Patient patient) {
    try {
      Http.send("GET", patient.port(), "/metrics");
    } catch (Exception dropped) {
      // Only the later request has to be answered.
    }
  }

  static void limitFiles(RunningJvm jvm) throws Exception {
    String prlimit = Tools.require("prlimit", "util-linux").toString();
    Tools.run(List.of(prlimit, "--pid", "" + jvm.pid(), "--nofile=200:200")).succeeded();
  }

  private static byte[] withMethodRenamed(Class<?> type, String old) throws Exception {
    ClassWriter writer = new ClassWriter(0);
    ClassVisitor renamer =
        new ClassVisitor(Opcodes.ASM9, writer) {
          @Override
          public MethodVisitor visitMethod(
              int access, String name, String descriptor, String signature, String[] thrown) {
            MethodVisitor next =
                super.visitMethod(access, renamed(name), descriptor, signature, thrown);
            return new MethodVisitor(Opcodes.ASM9, next) {
              @Override
              public void visitMethodInsn(
                  int opcode, String owner, String called, String form, boolean onInterface) {
                super.visitMethodInsn(opcode, owner, renamed(called), form, onInterface);
              }
            };
          }

          private String renamed(String name) {
            return name.equals(old) ? name + "Renamed" : name;
          }
        };
    try (InputStream in = type.getResourceAsStream(type.getSimpleName() + ".class")) {
      new ClassReader(in).accept(renamer, 0);
    }
    return writer.toByteArray();
  }
}
