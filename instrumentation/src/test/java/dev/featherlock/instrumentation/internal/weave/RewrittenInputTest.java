package dev.featherlock.instrumentation.internal.weave;

import static dev.featherlock.instrumentation.internal.support.Assembler.block;
import static dev.featherlock.instrumentation.internal.support.Assembler.classFile;
import static dev.featherlock.instrumentation.internal.support.Assembler.method;
import static org.assertj.core.api.Assertions.assertThat;
import static org.objectweb.asm.Opcodes.ACC_SYNCHRONIZED;
import static org.objectweb.asm.Opcodes.V1_5;

import dev.featherlock.instrumentation.internal.classfile.ClassOutline;
import dev.featherlock.instrumentation.internal.classfile.MethodOutline;
import dev.featherlock.instrumentation.internal.support.Assembler;
import dev.featherlock.instrumentation.internal.support.ClassFiles;
import dev.featherlock.instrumentation.internal.support.Weaving;
import org.junit.jupiter.api.Test;
import org.objectweb.asm.ClassReader;
import org.objectweb.asm.ClassWriter;
import org.objectweb.asm.tree.ClassNode;
import org.objectweb.asm.tree.MethodNode;

/** A tool may take a class file from the running JVM, change it, and give it back. */
class RewrittenInputTest {
  private static final String BLOCK = block("a", 1, "work") + "return";
  private static final byte[] SYNCHRONIZED = classFile(V1_5, method(ACC_SYNCHRONIZED, BLOCK));

  private final Weaving weaving = new Weaving(false);
  private final ClassFiles.Loader loader = new ClassFiles.Loader();

  @Test
  void nothingIsRewrittenTwice() {
    assertThat(redefine(weaving.load(loader, SYNCHRONIZED))).isNull();
  }

  @Test
  void aClassThatOnlyGotFieldsDoesNotGetThemAgain() {
    weaving.weaver.rewrittenClasses().of(loader).wantsFields.put(Assembler.OWNER, true);
    byte[] woven = weaving.load(loader, classFile(V1_5, method(0, "return")));

    assertThat(ClassOutline.read(woven).hasLockFields()).isTrue();
    assertThat(redefine(woven)).isNull();
  }

  @Test
  void aBlockInAnotherMethodIsRewritten() {
    ClassNode tree = new ClassNode();
    new ClassReader(weaving.load(loader, SYNCHRONIZED)).accept(tree, 0);
    MethodNode added = method(0, BLOCK);
    added.name = "added";
    tree.methods.add(added);
    ClassWriter changed = new ClassWriter(0);
    tree.accept(changed);

    byte[] woven = redefine(changed.toByteArray());

    assertThat(ClassOutline.read(woven).methods()).hasSize(2).allMatch(MethodOutline::isRewritten);
    assertThat(ClassFiles.rejection(woven)).isEmpty();
  }

  @Test
  void oldConstantsDoNotHideNewCode() {
    ClassReader earlier = new ClassReader(weaving.load(loader, classFile(V1_5, method(0, BLOCK))));
    ClassWriter withOldConstants = new ClassWriter(earlier, 0);
    new ClassReader(classFile(V1_5, method(0, BLOCK))).accept(withOldConstants, 0);

    assertThat(ClassOutline.read(redefine(withOldConstants.toByteArray())).methods())
        .singleElement()
        .matches(MethodOutline::isRewritten);
  }

  @Test
  void aCopyInAnotherLoaderKeepsTheJvmsMonitor() {
    Class<?> copy = loader.define(weaving.load(loader, weaving.load(SYNCHRONIZED)));

    assertThat(weaving.weaver.loadedClasses().ofInstances(copy).takenOver()).isFalse();
  }

  private byte[] redefine(byte[] classFile) {
    byte[] woven = weaving.weaver.weave(loader, null, classFile, DefinitionKind.REDEFINITION);
    assertThat(weaving.failures).isEmpty();
    return woven;
  }
}
