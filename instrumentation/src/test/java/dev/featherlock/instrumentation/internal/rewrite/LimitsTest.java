package dev.featherlock.instrumentation.internal.rewrite;

import static dev.featherlock.instrumentation.internal.support.Assembler.block;
import static dev.featherlock.instrumentation.internal.support.Assembler.classFile;
import static dev.featherlock.instrumentation.internal.support.Assembler.method;
import static dev.featherlock.instrumentation.internal.support.Assembler.staticMethod;
import static org.assertj.core.api.Assertions.assertThat;
import static org.objectweb.asm.Opcodes.ACC_SYNCHRONIZED;
import static org.objectweb.asm.Opcodes.F_NEW;
import static org.objectweb.asm.Opcodes.V17;
import static org.objectweb.asm.Opcodes.V1_4;

import dev.featherlock.instrumentation.internal.classfile.ClassOutline;
import dev.featherlock.instrumentation.internal.support.Assembler;
import dev.featherlock.instrumentation.internal.support.Weaving;
import java.util.Arrays;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.objectweb.asm.ClassReader;
import org.objectweb.asm.ClassWriter;
import org.objectweb.asm.tree.ClassNode;
import org.objectweb.asm.tree.FrameNode;
import org.objectweb.asm.tree.MethodInsnNode;
import org.objectweb.asm.tree.MethodNode;

/** What becomes of methods at the limits of the class file, of the JIT, and of the rewriter. */
class LimitsTest {
  private static final int MAX_U2 = 65_535;
  private static final int JAVAC_BLOCK_AND_RETURN = 14;

  private final Weaving weaving = new Weaving(false);

  @ParameterizedTest
  @CsvSource({"1, 2, 0", "2, 4, 0", "3, 8, 0", "4, 8, 8", "6, 8, 24"})
  void aNestHasAtMostEightCopiesAndDeeperBlocksEnforceTheGuard(int depth, int copies, int guards) {
    String body = "work";
    for (int i = 0; i < depth; i++) {
      body = block("n" + i, i % 2, body);
    }
    byte[] woven = weave(V17, staticMethod(body + "return"));
    assertThat(calls(woven, "work")).isEqualTo(copies);
    assertThat(calls(woven, "enforceGuard")).isEqualTo(guards);
    assertThat(weaving.fallbacks).isEmpty();
  }

  @ParameterizedTest
  @CsvSource({
    "3000, 2, 8000",
    "5000, 1, 8000",
    "7790, 1, 8000",
    "9000, 2, 65535",
    "40000, 1, 65535"
  })
  void aMethodThatCouldBeCompiledStillCan(int size, int copies, int limit) {
    byte[] woven = weave(V17, blockOfSize(size));
    assertThat(calls(woven, "work")).isEqualTo(copies);
    assertThat(calls(woven, "enforceGuard")).isEqualTo(2 - copies);
    assertThat(codeSize(woven)).isLessThanOrEqualTo(limit);
  }

  @ParameterizedTest
  @CsvSource({"65500, 1", "65531, 0"})
  void aMethodNearTheSizeLimitOnlyEnforcesTheGuard(int size, int counted) {
    byte[] woven = weave(V17, blockOfSize(size));
    assertThat(calls(woven, "enforceGuard")).isOne();
    assertThat(calls(woven, "guardFor")).isEqualTo(counted);
    assertThat(weaving.fallbacks).containsExactly("it would grow too large");
  }

  @Test
  void aBlockWithNoRoomForAGuardWithdrawsAllDomains() {
    byte[] full = classFile(V17, blockOfSize(MAX_U2));
    assertThat(weaving.load(full)).isSameAs(full);
    assertThat(weaving.failures).singleElement().asString().contains("size limit");
    assertThat(weaving.allWithdrawn).isTrue();
  }

  @Test
  void aSynchronizedMethodWithNoRoomKeepsItsModifier() {
    byte[] woven = weave(V17, method(ACC_SYNCHRONIZED, "nop;".repeat(MAX_U2 - 1) + "return"));
    assertThat(ClassOutline.read(woven).hasSynchronizedMethod(false)).isTrue();
  }

  @ParameterizedTest
  @CsvSource({"65535, 8", "5, 65535", "65535, 65535"})
  void theLargestFramesStayValid(int maxStack, int maxLocals) {
    MethodNode method = staticMethod("iload 2;".repeat(4) + block("a", 0, "nop") + "return");
    method.maxStack = maxStack;
    method.maxLocals = maxLocals;
    assertThat(calls(weave(V1_4, method), "enforceGuard")).isOne();
  }

  @Test
  void theExceptionTableDoesNotOverflow() {
    // Each inner block cuts the range of every handler around it.
    StringBuilder body = new StringBuilder();
    for (int i = 0; i < 40; i++) {
      body.append(block("n" + i, 0, "work"));
    }
    String handlers = "try a b c java/lang/Error;".repeat(400);
    byte[] woven = weave(V1_4, staticMethod("a:" + body + "b: return; c: athrow;" + handlers));
    assertThat(calls(woven, "enter") + calls(woven, "enforceGuard")).isEqualTo(40);
  }

  @Test
  void manyCallsOfASubroutineAreInlined() {
    String calls = "jsr s;".repeat(100);
    byte[] woven =
        weave(V1_4, staticMethod(block("a", 0, "work") + calls + "return; s: astore 3; ret 3"));
    assertThat(calls(woven, "enter")).isOne();
  }

  @Test
  void subroutinesThatWouldMultiplyAreNotInlined() {
    StringBuilder source = new StringBuilder(block("a", 0, "work") + "jsr s0; return;");
    int levels = 15;
    for (int i = 0; i < levels; i++) {
      String inner = i + 1 < levels ? ("jsr s" + (i + 1) + ";").repeat(2) : "nop;".repeat(2_000);
      source.append("s%d: astore %d; %s ret %2$d;".formatted(i, 3 + i, inner));
    }
    MethodNode method = staticMethod(source.toString());
    method.maxLocals = 3 + levels;
    assertThat(calls(weave(V1_4, method), "enforceGuard")).isOne();
    assertThat(weaving.fallbacks).singleElement().asString().contains("subroutines");
  }

  @Test
  void aBlockAcrossAnObjectsConstructionOnlyEnforcesTheGuard() {
    String construct = "invokespecial java/lang/Object <init> ()V; return";
    String source =
        "new java/lang/Object; aload 0; monitorenter; aload 0; monitorexit;" + construct;
    assertThat(calls(weave(V17, staticMethod(source)), "enforceGuard")).isOne();
    assertThat(weaving.fallbacks).singleElement().asString().contains("under construction");
  }

  @ParameterizedTest
  @ValueSource(ints = {V1_4, V17})
  void aSynchronizedMethodMayReuseLocalZero(int version) {
    String source = "iload 3; istore 0; x: work; iload 0; ifeq x; return";
    assertThat(calls(weave(version, method(ACC_SYNCHRONIZED, source)), "enter")).isOne();
  }

  @Test
  void aSynchronizedMethodMayDropThisFromItsFrames() {
    MethodNode method = method(ACC_SYNCHRONIZED, "x: work; goto x");
    method.instructions.insert(
        method.instructions.getFirst(), new FrameNode(F_NEW, 0, new Object[0], 0, new Object[0]));
    ClassWriter writer = new ClassWriter(0);
    writer.visit(V17, 0, Assembler.OWNER, null, "java/lang/Object", null);
    method.accept(writer);
    assertThat(calls(weaving.loadValid(writer.toByteArray()), "enter")).isOne();
  }

  private static MethodNode blockOfSize(int size) {
    MethodNode method =
        staticMethod(
            block("a", 0, "work;" + "nop;".repeat(size - JAVAC_BLOCK_AND_RETURN)) + "return");
    assertThat(codeSize(classFile(V17, method))).isEqualTo(size);
    return method;
  }

  private byte[] weave(int version, MethodNode method) {
    return weaving.loadValid(classFile(version, method));
  }

  private static int codeSize(byte[] classFile) {
    return ClassOutline.read(classFile).methods().get(0).codeSize();
  }

  private static long calls(byte[] classFile, String name) {
    ClassNode tree = new ClassNode();
    new ClassReader(classFile).accept(tree, 0);
    return Arrays.stream(tree.methods.get(0).instructions.toArray())
        .filter(node -> node instanceof MethodInsnNode call && call.name.equals(name))
        .count();
  }
}
