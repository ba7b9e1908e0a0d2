package dev.featherlock.instrumentation.internal.weave;

import static dev.featherlock.instrumentation.internal.support.Assembler.classFile;
import static dev.featherlock.instrumentation.internal.support.Assembler.method;
import static org.assertj.core.api.Assertions.assertThat;
import static org.objectweb.asm.Opcodes.ACC_NATIVE;
import static org.objectweb.asm.Opcodes.ACC_SYNCHRONIZED;
import static org.objectweb.asm.Opcodes.V17;

import dev.featherlock.instrumentation.internal.support.ClassFiles;
import dev.featherlock.instrumentation.internal.support.Weaving;
import java.nio.charset.StandardCharsets;
import org.junit.jupiter.api.Test;
import org.objectweb.asm.ClassReader;

/** The JVM may refuse a class after the weaver has seen it, and the loader may try again. */
class FailedDefinitionTest {
  private static final byte[] NATIVE = classFile(V17, method(ACC_NATIVE, ""));
  private static final byte[] SYNCHRONIZED = classFile(V17, method(ACC_SYNCHRONIZED, "return"));

  private final Weaving weaving = new Weaving(false);
  private final ClassFiles.Loader loader = new ClassFiles.Loader();

  /** The class file that the JVM is taken to have used. */
  private byte[] loaded;

  /**
   * Like HotSpot's pool for a class with overpass methods, this has more constants than the file.
   */
  private final LoadedConstants constants =
      new LoadedConstants() {
        @Override
        protected int countOf(Class<?> type) {
          return new ClassReader(loaded).getItemCount() + 5;
        }

        @Override
        protected String textOf(Class<?> type, int index) {
          ClassReader reader = new ClassReader(loaded);
          int item = index < reader.getItemCount() ? reader.getItem(index) : 0;
          return item != 0 && loaded[item - 1] == 1
              ? new String(loaded, item + 2, reader.readUnsignedShort(item), StandardCharsets.UTF_8)
              : null;
        }
      };

  @Test
  void aDraftFromAFailedAttemptDoesNotVouchForTheOriginal() {
    propose(SYNCHRONIZED);
    assertThat(weaving.weaver.confirm(define(SYNCHRONIZED), constants)).isFalse();
  }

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
    Class<?> type = define(winner);
    assertThat(weaving.weaver.confirm(type, constants)).isTrue();
    assertThat(weaving.weaver.loadedClasses().ofInstances(type).takenOver()).isFalse();
  }

  @Test
  void aClassThatWasNotProposedIsNotConfirmed() {
    assertThat(weaving.weaver.confirm(define(SYNCHRONIZED), constants)).isFalse();
  }

  private Class<?> define(byte[] classFile) {
    loaded = classFile;
    return loader.define(classFile);
  }

  private byte[] propose(byte[] classFile) {
    byte[] woven = weaving.weaver.propose(loader, null, classFile, DefinitionKind.LOAD);
    return woven != null ? woven : classFile;
  }

  private boolean isTakenOver(byte[] classFile) {
    Class<?> type = define(propose(classFile));
    assertThat(weaving.weaver.confirm(type, constants)).isTrue();
    return weaving.weaver.loadedClasses().ofInstances(type).takenOver();
  }
}
