package dev.featherlock.instrumentation.internal.weave;

import static dev.featherlock.instrumentation.internal.support.Assembler.classFile;
import static dev.featherlock.instrumentation.internal.support.Assembler.method;
import static org.assertj.core.api.Assertions.assertThat;
import static org.objectweb.asm.Opcodes.ACC_NATIVE;
import static org.objectweb.asm.Opcodes.ACC_SYNCHRONIZED;
import static org.objectweb.asm.Opcodes.V17;

import dev.featherlock.instrumentation.internal.support.ClassFiles;
import dev.featherlock.instrumentation.internal.support.Weaving;
import org.junit.jupiter.api.Test;

/** The JVM may refuse a class after the weaver has seen it, and the loader may try again. */
class FailedDefinitionTest {
  private static final byte[] NATIVE = classFile(V17, method(ACC_NATIVE, ""));
  private static final byte[] SYNCHRONIZED = classFile(V17, method(ACC_SYNCHRONIZED, "return"));
  private static final ConstantCounts UNKNOWN =
      new ConstantCounts() {
        @Override
        protected int of(Class<?> type) {
          return -1;
        }
      };

  private final Weaving weaving = new Weaving(false);
  private final ClassFiles.Loader loader = new ClassFiles.Loader();

  @Test
  void theSameClassIsStillTakenOver() {
    propose(SYNCHRONIZED);
    assertThat(isTakenOver(SYNCHRONIZED)).isTrue();
  }

  @Test
  void onlyTheClassFileThatIsDefinedCounts() {
    propose(NATIVE);
    assertThat(isTakenOver(SYNCHRONIZED)).isTrue();
  }

  @Test
  void anObstacleCountsWhateverCameBefore() {
    propose(SYNCHRONIZED);
    assertThat(isTakenOver(NATIVE)).isFalse();
  }

  @Test
  void anotherThreadsProposalDoesNotCount() throws InterruptedException {
    byte[] winner = propose(NATIVE);
    Thread loser = new Thread(() -> propose(SYNCHRONIZED));
    loser.start();
    loser.join();
    Class<?> type = loader.define(winner);
    assertThat(weaving.weaver.confirm(type, UNKNOWN)).isTrue();
    assertThat(weaving.weaver.loadedClasses().ofInstances(type).takenOver()).isFalse();
  }

  @Test
  void aClassThatWasNotProposedIsNotConfirmed() {
    assertThat(weaving.weaver.confirm(loader.define(SYNCHRONIZED), UNKNOWN)).isFalse();
  }

  private byte[] propose(byte[] classFile) {
    byte[] woven = weaving.weaver.propose(loader, null, classFile, Occasion.LOAD);
    return woven != null ? woven : classFile;
  }

  private boolean isTakenOver(byte[] classFile) {
    Class<?> type = loader.define(propose(classFile));
    assertThat(weaving.weaver.confirm(type, UNKNOWN)).isTrue();
    return weaving.weaver.loadedClasses().ofInstances(type).takenOver();
  }
}
