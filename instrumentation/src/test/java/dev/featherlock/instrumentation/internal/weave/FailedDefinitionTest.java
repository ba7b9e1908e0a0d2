package dev.featherlock.instrumentation.internal.weave;

import static dev.featherlock.instrumentation.internal.support.Assembler.classFile;
import static dev.featherlock.instrumentation.internal.support.Assembler.method;
import static org.assertj.core.api.Assertions.assertThat;
import static org.objectweb.asm.Opcodes.ACC_SYNCHRONIZED;
import static org.objectweb.asm.Opcodes.V17;

import dev.featherlock.instrumentation.internal.support.ClassFiles;
import dev.featherlock.instrumentation.internal.support.Weaving;
import org.junit.jupiter.api.Test;

/** The weaver is not told when the JVM refuses a class, and the loader may try again. */
class FailedDefinitionTest {
  private static final byte[] PLAIN = classFile(V17, method(0, "return"));
  private static final byte[] SYNCHRONIZED = classFile(V17, method(ACC_SYNCHRONIZED, "return"));

  private final Weaving weaving = new Weaving(false);
  private final ClassFiles.Loader loader = new ClassFiles.Loader();

  @Test
  void theSameClassIsStillTakenOver() {
    weaving.load(loader, SYNCHRONIZED);
    assertThat(isTakenOver(SYNCHRONIZED)).isTrue();
  }

  @Test
  void aMethodThatIsSynchronizedOnlyTheSecondTimeKeepsItsObjectsWithTheJvm() {
    weaving.load(loader, PLAIN);
    assertThat(isTakenOver(SYNCHRONIZED)).isFalse();
  }

  private boolean isTakenOver(byte[] classFile) {
    Class<?> type = loader.define(weaving.load(loader, classFile));
    return weaving.weaver.loadedClasses().ofInstances(type).takenOver();
  }
}
