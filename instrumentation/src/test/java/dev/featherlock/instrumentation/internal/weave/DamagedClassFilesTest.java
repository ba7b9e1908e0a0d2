package dev.featherlock.instrumentation.internal.weave;

import static dev.featherlock.instrumentation.internal.support.Assembler.block;
import static dev.featherlock.instrumentation.internal.support.Assembler.classFile;
import static dev.featherlock.instrumentation.internal.support.Assembler.method;
import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assertions.assertTimeoutPreemptively;
import static org.objectweb.asm.Opcodes.ACC_SYNCHRONIZED;

import dev.featherlock.instrumentation.internal.classfile.ClassOutline;
import dev.featherlock.instrumentation.internal.support.ClassFiles;
import dev.featherlock.instrumentation.internal.support.Weaving;
import java.time.Duration;
import java.util.List;
import java.util.Random;
import net.jqwik.api.Example;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.ShrinkingMode;
import org.objectweb.asm.Opcodes;

class DamagedClassFilesTest {
  /** Has most of what the rewriter reads. */
  static class Sample implements Cloneable {
    long total;

    @Deprecated
    synchronized int method(int[] values, int kind) throws InterruptedException {
      for (int value : values) {
        switch (kind) {
          case 1, 2, 3 -> total += value;
          case 4 -> wait(1);
          default -> total--;
        }
      }
      return kind;
    }

    static synchronized Runnable nested(Object lock, Sample sample) {
      synchronized (lock) {
        try {
          synchronized (sample) {
            sample.total /= sample.clone().hashCode();
          }
        } catch (CloneNotSupportedException e) {
          return null;
        }
      }
      return lock::notifyAll;
    }

    static native void foreign(Sample sample);
  }

  private static final String OLD_CODE =
      block("a", 1, "iload 3; ifeq x; jsr s; x: work") + "return; s: astore 5; work; ret 5";

  private static final List<byte[]> ORIGINALS =
      List.of(
          ClassFiles.of(Sample.class),
          classFile(Opcodes.V1_1, method(ACC_SYNCHRONIZED, OLD_CODE)),
          classFile(Opcodes.V1_6, method(0, block("a", 1, block("b", 0, "work")) + "return")));

  private static final List<Weaving> WEAVINGS = List.of(new Weaving(false), new Weaving(true));

  @Property(seed = "1", tries = 6_000, shrinking = ShrinkingMode.OFF)
  void damageIsNeverMadeWorse(@ForAll Random random) {
    byte[] damaged = ORIGINALS.get(random.nextInt(ORIGINALS.size())).clone();
    for (int changes = 1 + random.nextInt(2); changes > 0; changes--) {
      int at = random.nextInt(damaged.length);
      int[] values = {random.nextInt(), damaged[at] + 1, damaged[at] - 1, 0, 0x7f, 0xff};
      damaged[at] = (byte) values[random.nextInt(values.length)];
    }
    check(WEAVINGS.get(random.nextInt(WEAVINGS.size())), damaged);
  }

  /** A parser that believes a length asks for two gigabytes. */
  @Example
  void noLengthIsBelieved() {
    byte[] original = ORIGINALS.get(0);
    for (int at = 0; at < original.length; at++) {
      byte[] damaged = original.clone();
      damaged[at] = 0x7f;
      // The low byte of an attribute's name, which makes it unknown.
      damaged[Math.max(0, at - 1)]++;
      check(WEAVINGS.get(0), damaged);
    }
  }

  private static void check(Weaving weaving, byte[] damaged) {
    weaving.failures.clear();
    byte[] woven = assertTimeoutPreemptively(Duration.ofMinutes(1), () -> weaving.load(damaged));
    if (ClassFiles.rejection(damaged).isEmpty()) {
      // The weaver takes a class that it cannot outline for one that will never run.
      ClassOutline.read(damaged);
      assertThat(ClassFiles.rejection(woven)).isEmpty();
    }
  }
}
