package dev.featherlock.it.metrics;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import dev.featherlock.it.harness.Jdk;
import dev.featherlock.it.harness.Jvm;
import java.util.List;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Semaphore;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.objectweb.asm.ClassWriter;
import org.objectweb.asm.MethodVisitor;
import org.objectweb.asm.Opcodes;

/** The programs here have too little memory to keep anything for each class or thread. */
class BoundsIT {
  /** Locks an instance of each of many classes, which have a loader each and awkward names. */
  static final class ManyClasses extends ClassLoader {
    static final int CLASSES = 10_000;
    static final String NAME = "<b>\"q\"\\\né";

    public static void main(String[] args) throws Exception {
      for (int i = 0; i < CLASSES; i++) {
        Class<?> type = new ManyClasses().generate(NAME + i);
        ((Runnable) type.getConstructor().newInstance()).run();
      }
      Idle.main(args);
    }

    private Class<?> generate(String name) {
      ClassWriter writer = new ClassWriter(ClassWriter.COMPUTE_MAXS);
      String[] interfaces = {"java/lang/Runnable"};
      writer.visit(Opcodes.V17, Opcodes.ACC_PUBLIC, name, null, "java/lang/Object", interfaces);
      MethodVisitor code = writer.visitMethod(Opcodes.ACC_PUBLIC, "<init>", "()V", null, null);
      code.visitVarInsn(Opcodes.ALOAD, 0);
      code.visitMethodInsn(Opcodes.INVOKESPECIAL, "java/lang/Object", "<init>", "()V", false);
      code.visitInsn(Opcodes.RETURN);
      code.visitMaxs(0, 0);
      int access = Opcodes.ACC_PUBLIC | Opcodes.ACC_SYNCHRONIZED;
      code = writer.visitMethod(access, "run", "()V", null, null);
      code.visitInsn(Opcodes.RETURN);
      code.visitMaxs(0, 0);
      byte[] classFile = writer.toByteArray();
      return defineClass(name, classFile, 0, classFile.length);
    }
  }

  /** Locks one object from each of a million virtual threads. */
  static final class ManyThreads {
    static final int THREADS = 1_000_000;
    private static final int AT_ONCE = 500;

    private synchronized void touch() {}

    public static void main(String[] args) throws Exception {
      ManyThreads lock = new ManyThreads();
      ExecutorService threads =
          (ExecutorService)
              Executors.class.getMethod("newVirtualThreadPerTaskExecutor").invoke(null);
      Semaphore room = new Semaphore(AT_ONCE);
      for (int i = 0; i < THREADS; i++) {
        room.acquire();
        threads.execute(
            () -> {
              lock.touch();
              room.release();
            });
      }
      room.acquire(AT_ONCE);
      Idle.main(args);
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"adaptive", "observe"})
  void tenThousandClassesMakeTwoHundredLabels(String algorithm) throws Exception {
    Jvm command =
        Jvm.on(Jdk.oldest())
            .flags("-Xmx32m", "-XX:MaxMetaspaceSize=32m")
            .withAgent("metrics.port=0", "algorithm=" + algorithm)
            .librariesOf(ClassWriter.class);
    Scrape scrape = Http.scrapeWhenIdle(command, ManyClasses.class);

    // A class that a thread waits for gets a label past the first 200. Here that can happen to a
    // lock of the JDK's, as when two threads load classes at once, and it has no acquisitions.
    List<String> acquired =
        scrape.classes().stream()
            .filter(label -> scrape.sum("acquisitions_total", "class", label) > 0)
            .toList();
    assertThat(scrape.classes()).hasSizeGreaterThanOrEqualTo(200);
    assertThat(acquired).hasSizeLessThanOrEqualTo(200).contains("other", "<b>\\\"q\\\"\\\\\\né0");
    assertThat(scrape.sum("acquisitions_total")).isEqualTo(ManyClasses.CLASSES);
  }

  @ParameterizedTest
  @ValueSource(strings = {"adaptive", "observe"})
  void aMillionVirtualThreadsAreAllCounted(String algorithm) throws Exception {
    assumeTrue(Jdk.newest().feature() >= 21, "Virtual threads need JDK 21");
    Jvm command =
        Jvm.on(Jdk.newest()).flags("-Xmx32m").withAgent("metrics.port=0", "algorithm=" + algorithm);
    Scrape scrape = Http.scrapeWhenIdle(command, ManyThreads.class);

    String name = ManyThreads.class.getName();
    assertThat(scrape.sum("acquisitions_total", "class", name)).isEqualTo(ManyThreads.THREADS);
    assertThat(scrape.sum("handovers_total", "class", name)).isEqualTo(ManyThreads.THREADS - 1);
  }
}
