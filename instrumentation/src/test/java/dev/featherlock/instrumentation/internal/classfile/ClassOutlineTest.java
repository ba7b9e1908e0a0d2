package dev.featherlock.instrumentation.internal.classfile;

import static dev.featherlock.instrumentation.internal.classfile.MethodOutline.BLOCK;
import static dev.featherlock.instrumentation.internal.classfile.MethodOutline.BLOCK_ON_OTHER;
import static dev.featherlock.instrumentation.internal.classfile.MethodOutline.BLOCK_ON_THIS;
import static dev.featherlock.instrumentation.internal.classfile.MethodOutline.CLONE_CALL;
import static dev.featherlock.instrumentation.internal.classfile.MethodOutline.MONITOR_CALL;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.tuple;

import dev.featherlock.instrumentation.internal.support.Assembler;
import dev.featherlock.instrumentation.internal.support.ClassFiles;
import dev.featherlock.instrumentation.internal.support.Weaving;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.objectweb.asm.ClassReader;
import org.objectweb.asm.Opcodes;
import org.objectweb.asm.tree.ClassNode;
import org.objectweb.asm.tree.MethodNode;

class ClassOutlineTest {
  static class Sample implements Cloneable {
    int count;

    int operandThatLooksLikeMonitorEnter() {
      return Opcodes.MONITORENTER;
    }

    int[] arrayClone(int[] array) {
      return array.clone();
    }

    synchronized void method() {}

    static native void foreign();

    void onThis() {
      synchronized (this) {
        count++;
      }
    }

    static void onFirstParameter(Object lock, Sample sample) {
      synchronized (lock) {
        sample.count++;
      }
    }

    void onEither(Object lock) {
      synchronized (lock != null ? lock : this) {
        count++;
      }
    }

    void signals() {
      notifyAll();
    }

    Runnable reference() {
      return this::notifyAll;
    }

    boolean asks() {
      return Thread.holdsLock(this);
    }

    @Override
    public Object clone() throws CloneNotSupportedException {
      return super.clone();
    }
  }

  @Test
  void listsOnlyTheMethodsThatConcernMonitors() {
    ClassOutline outline = ClassOutline.read(ClassFiles.of(Sample.class));
    assertThat(outline.methods())
        .extracting(MethodOutline::name, MethodOutline::uses)
        .containsExactly(
            tuple("method", 0),
            tuple("foreign", 0),
            tuple("onThis", BLOCK | BLOCK_ON_THIS),
            tuple("onFirstParameter", BLOCK | BLOCK_ON_OTHER),
            tuple("onEither", BLOCK | BLOCK_ON_OTHER),
            tuple("signals", MONITOR_CALL),
            tuple("reference", MONITOR_CALL),
            tuple("asks", MONITOR_CALL),
            tuple("clone", CLONE_CALL));
    assertThat(outline.declaresClone()).isTrue();
    assertThat(outline.hasSynchronizedMethod(false)).isTrue();
    assertThat(outline.hasSynchronizedMethod(true)).isFalse();
  }

  @ParameterizedTest
  @ValueSource(
      strings = {"aload 1; astore 0; aload 0;", "aload 1; dup; ifnonnull x; pop; aload 0; x:"})
  void localZeroIsNotAlwaysThis(String load) {
    MethodNode method = Assembler.method(0, load + "dup; astore 4; monitorenter; return");
    assertThat(ClassOutline.read(Assembler.classFile(Opcodes.V1_5, method)).methods())
        .extracting(MethodOutline::uses)
        .containsExactly(BLOCK | BLOCK_ON_OTHER);
  }

  @Test
  void recognisesItsOwnOutput() {
    byte[] original = ClassFiles.of(Sample.class);
    assertThat(ClassOutline.read(original).methods()).noneMatch(MethodOutline::isRewritten);
    assertThat(ClassOutline.read(new Weaving(false).load(original)).methods())
        .filteredOn(MethodOutline::isRewritten)
        .extracting(MethodOutline::name)
        .contains("onThis", "signals", "asks", "clone")
        .doesNotContain("foreign");
  }

  /** The JDK has every length of instruction before some block, switches and wide ones too. */
  @Test
  void findsTheSameBlocksAsAFullParseOfTheJdk() throws Exception {
    int blocks = 0;
    try (Stream<Path> files = Files.walk(Path.of(URI.create("jrt:/java.base/java")))) {
      for (Path file : files.filter(path -> path.toString().endsWith(".class")).toList()) {
        byte[] classFile = Files.readAllBytes(file);
        ClassNode tree = new ClassNode();
        new ClassReader(classFile).accept(tree, ClassReader.SKIP_DEBUG | ClassReader.SKIP_FRAMES);
        List<String> expected =
            tree.methods.stream().filter(m -> hasBlock(m)).map(m -> m.name + m.desc).toList();
        assertThat(ClassOutline.read(classFile).methods().stream().filter(m -> m.uses(BLOCK)))
            .extracting(MethodOutline::signature)
            .as(tree.name)
            .isEqualTo(expected);
        blocks += expected.size();
      }
    }
    assertThat(blocks).isGreaterThan(300);
  }

  @Test
  void refusesWhatIsNotAWholeClassFile() {
    byte[] classFile = ClassFiles.of(Sample.class);
    for (int length = 0; length < classFile.length; length++) {
      byte[] start = Arrays.copyOf(classFile, length);
      assertThatIllegalArgumentException().isThrownBy(() -> ClassOutline.read(start));
    }
    classFile[0] = 0;
    assertThatIllegalArgumentException()
        .isThrownBy(() -> ClassOutline.read(classFile))
        .withMessage("not a class file");
  }

  private static boolean hasBlock(MethodNode method) {
    return Arrays.stream(method.instructions.toArray())
        .anyMatch(node -> node.getOpcode() == Opcodes.MONITORENTER);
  }
}
