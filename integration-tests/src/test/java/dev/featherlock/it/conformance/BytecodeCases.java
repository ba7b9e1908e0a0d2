package dev.featherlock.it.conformance;

import static dev.featherlock.it.conformance.Generated.apply;
import static dev.featherlock.it.conformance.Generated.define;
import static dev.featherlock.it.conformance.Generated.guard;
import static dev.featherlock.it.conformance.Generated.runAction;
import static dev.featherlock.it.conformance.Guard.block;
import static dev.featherlock.it.conformance.Probes.isFree;
import static dev.featherlock.it.conformance.Probes.keepEachOtherOut;
import static dev.featherlock.it.conformance.Probes.keepsOut;
import static dev.featherlock.it.conformance.Probes.keepsOutAsIs;
import static dev.featherlock.it.conformance.Probes.outcome;
import static org.objectweb.asm.Opcodes.ACC_SYNCHRONIZED;
import static org.objectweb.asm.Opcodes.ALOAD;
import static org.objectweb.asm.Opcodes.ASTORE;
import static org.objectweb.asm.Opcodes.CHECKCAST;
import static org.objectweb.asm.Opcodes.H_INVOKEVIRTUAL;
import static org.objectweb.asm.Opcodes.INVOKEVIRTUAL;
import static org.objectweb.asm.Opcodes.JSR;
import static org.objectweb.asm.Opcodes.MONITORENTER;
import static org.objectweb.asm.Opcodes.MONITOREXIT;
import static org.objectweb.asm.Opcodes.RET;
import static org.objectweb.asm.Opcodes.RETURN;
import static org.objectweb.asm.Opcodes.V17;
import static org.objectweb.asm.Opcodes.V1_1;
import static org.objectweb.asm.Opcodes.V1_4;

import java.io.InputStream;
import java.lang.invoke.MethodHandles;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import org.objectweb.asm.Handle;
import org.objectweb.asm.Label;
import org.objectweb.asm.MethodVisitor;
import org.objectweb.asm.Type;

/** Valid class files that javac would not write, and classes that no transformer is shown. */
final class BytecodeCases {
  private static final String HANDLE = "java/lang/invoke/MethodHandle";

  private BytecodeCases() {}

  /** Only ever loaded as a hidden class. */
  static class Concealed extends Tally implements Guard {
    @Override
    public synchronized void around(Action action) throws Throwable {
      notifyAll();
      action.perform();
    }
  }

  private static String sharesTheLock(Class<?> type) throws Throwable {
    Tally tally = new Tally();
    Tally other = Tally.hot();
    return keepEachOtherOut(tally::around, guard(type, tally))
        + ", "
        + keepsOutAsIs(other::around, guard(type, other)::pass);
  }

  @Case
  static Object releaseInASubroutine() throws Throwable {
    Consumer<MethodVisitor> body =
        code -> {
          Label release = new Label();
          apply(code, MONITORENTER, 0);
          runAction(code);
          code.visitJumpInsn(JSR, release);
          code.visitInsn(RETURN);
          code.visitLabel(release);
          code.visitVarInsn(ASTORE, 3);
          apply(code, MONITOREXIT, 0);
          code.visitVarInsn(RET, 3);
        };
    return sharesTheLock(define("WithSubroutine", V1_1, 0, body));
  }

  @Case
  static Object staticMethodWithoutClassLiterals() throws Throwable {
    Class<?> type = define("WithoutLiterals", V1_4, ACC_SYNCHRONIZED, BytecodeCases::justRun);
    return keepEachOtherOut(guard(type, type), block(type));
  }

  private static void justRun(MethodVisitor code) {
    runAction(code);
    code.visitInsn(RETURN);
  }

  @Case
  static Object releaseOutOfOrder() throws Throwable {
    Consumer<MethodVisitor> body =
        code -> {
          apply(code, MONITORENTER, 1);
          apply(code, MONITORENTER, 0);
          apply(code, MONITOREXIT, 1);
          runAction(code);
          apply(code, MONITOREXIT, 0);
          code.visitInsn(RETURN);
        };
    return sharesTheLock(define("OutOfOrder", V17, 0, body));
  }

  @Case
  static Object unbalancedLocking() throws Throwable {
    List<String> answers = new ArrayList<>();
    for (int opcode : List.of(MONITORENTER, MONITOREXIT)) {
      Tally tally = Tally.hot();
      Consumer<MethodVisitor> body =
          code -> {
            apply(code, opcode, 0);
            code.visitInsn(RETURN);
          };
      answers.add(outcome(guard(define("Unbalanced" + opcode, V17, 0, body), tally)::pass));
      answers.add(isFree(tally));
    }
    return answers;
  }

  @Case
  static Object exceptionWithoutAHandler() throws Throwable {
    Tally tally = Tally.hot();
    Guard guard = guard(define("Unhandled", V17, 0, Generated::lockAndRun), tally);
    return outcome(() -> guard.around(() -> Integer.parseInt(""))) + ", " + isFree(tally);
  }

  @Case
  static Object methodWithRoomForFourBytes() throws Throwable {
    return sharesTheLock(define("NearlyFull", V17, 0, Generated.withRoomFor(4)));
  }

  @Case
  static Object hiddenClassWithABlock() throws Throwable {
    return sharesTheLock(hide(Generated.classFile("HiddenBlock", V17, 0, Generated::lockAndRun)));
  }

  @Case
  static Object hiddenClassesWithSynchronizedMethods() throws Throwable {
    Class<?> type =
        hide(Generated.classFile("HiddenStatic", V17, ACC_SYNCHRONIZED, BytecodeCases::justRun));
    try (InputStream in = Tally.class.getResourceAsStream("BytecodeCases$Concealed.class")) {
      Guard instance = (Guard) hide(in.readAllBytes()).getDeclaredConstructor().newInstance();
      return List.of(
          keepEachOtherOut(block(type), guard(type, type)),
          keepEachOtherOut(block(instance), instance),
          keepsOut(instance, () -> ((Tally) instance).add(1)));
    }
  }

  private static Class<?> hide(byte[] classFile) throws IllegalAccessException {
    return MethodHandles.lookup().defineHiddenClass(classFile, true).lookupClass();
  }

  @Case
  static Object methodHandleConstant() throws Throwable {
    String owner = Type.getInternalName(Tally.class);
    Consumer<MethodVisitor> body =
        code -> {
          code.visitLdcInsn(new Handle(H_INVOKEVIRTUAL, owner, "notify", "()V", false));
          code.visitVarInsn(ALOAD, 0);
          code.visitTypeInsn(CHECKCAST, owner);
          code.visitMethodInsn(INVOKEVIRTUAL, HANDLE, "invokeExact", "(L" + owner + ";)V", false);
          code.visitInsn(RETURN);
        };
    Tally tally = Tally.hot();
    Action notify = guard(define("WithConstant", V17, 0, body), tally)::pass;
    return outcome(notify) + ", " + outcome(() -> tally.around(notify));
  }
}
