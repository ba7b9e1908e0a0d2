package dev.featherlock.it.conformance;

import static org.objectweb.asm.Opcodes.ACC_PUBLIC;
import static org.objectweb.asm.Opcodes.ACC_STATIC;
import static org.objectweb.asm.Opcodes.ALOAD;
import static org.objectweb.asm.Opcodes.INVOKEINTERFACE;
import static org.objectweb.asm.Opcodes.MONITORENTER;
import static org.objectweb.asm.Opcodes.MONITOREXIT;
import static org.objectweb.asm.Opcodes.NOP;
import static org.objectweb.asm.Opcodes.RETURN;
import static org.objectweb.asm.Opcodes.V17;

import java.lang.invoke.MethodHandles;
import java.lang.reflect.Method;
import java.util.function.Consumer;
import org.objectweb.asm.ClassWriter;
import org.objectweb.asm.MethodVisitor;

/** Builds classes whose one method is {@code static void run(Object, Object, Runnable)}. */
final class Generated {
  /** The bytes of {@link #lockAndRun}. */
  private static final int LOCK_AND_RUN_SIZE = 11;

  private static final int MAX_CODE_SIZE = 65_535;

  private Generated() {}

  static byte[] classFile(String name, int version, int access, Consumer<MethodVisitor> code) {
    ClassWriter writer =
        new ClassWriter(version == V17 ? ClassWriter.COMPUTE_FRAMES : ClassWriter.COMPUTE_MAXS);
    String internalName = Generated.class.getPackageName().replace('.', '/') + "/" + name;
    writer.visit(version, ACC_PUBLIC, internalName, null, "java/lang/Object", null);
    String descriptor = "(Ljava/lang/Object;Ljava/lang/Object;Ljava/lang/Runnable;)V";
    MethodVisitor method =
        writer.visitMethod(ACC_PUBLIC | ACC_STATIC | access, "run", descriptor, null, null);
    code.accept(method);
    method.visitMaxs(0, 0);
    return writer.toByteArray();
  }

  static Class<?> define(String name, int version, int access, Consumer<MethodVisitor> code)
      throws IllegalAccessException {
    return MethodHandles.lookup().defineClass(classFile(name, version, access, code));
  }

  /** Calls the class's method with the lock, another object and the action. */
  static Guard guard(Class<?> type, Object lock) throws NoSuchMethodException {
    Method run = type.getMethod("run", Object.class, Object.class, Runnable.class);
    Object other = Tally.hot();
    return action -> run.invoke(null, lock, other, action);
  }

  static void apply(MethodVisitor code, int opcode, int local) {
    code.visitVarInsn(ALOAD, local);
    code.visitInsn(opcode);
  }

  static void runAction(MethodVisitor code) {
    code.visitVarInsn(ALOAD, 2);
    code.visitMethodInsn(INVOKEINTERFACE, "java/lang/Runnable", "run", "()V", true);
  }

  /** A block without the handler that javac would add. */
  static void lockAndRun(MethodVisitor code) {
    apply(code, MONITORENTER, 0);
    runAction(code);
    apply(code, MONITOREXIT, 0);
    code.visitInsn(RETURN);
  }

  /** {@link #lockAndRun}, in a method that can grow by only so many bytes. */
  static Consumer<MethodVisitor> withRoomFor(int bytes) {
    return code -> {
      for (int i = LOCK_AND_RUN_SIZE + bytes; i < MAX_CODE_SIZE; i++) {
        code.visitInsn(NOP);
      }
      lockAndRun(code);
    };
  }
}
