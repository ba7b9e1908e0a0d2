package dev.featherlock.benchmarks.nesting;

import org.jspecify.annotations.Nullable;
import org.objectweb.asm.ClassReader;
import org.objectweb.asm.ClassVisitor;
import org.objectweb.asm.ClassWriter;
import org.objectweb.asm.Label;
import org.objectweb.asm.MethodVisitor;
import org.objectweb.asm.Opcodes;
import org.objectweb.asm.Type;

/** Adds calls of {@link Depths} to one method's synchronized blocks, and to its own monitor. */
final class MonitorReporter extends MethodVisitor {
  private static final String DEPTHS = Type.getInternalName(Depths.class);

  private final Label body = new Label();
  private final int access;
  private final String className;
  private final boolean hasFrames;

  private MonitorReporter(MethodVisitor next, int access, String className, boolean hasFrames) {
    super(Opcodes.ASM9, next);
    this.access = access;
    this.className = className;
    this.hasFrames = hasFrames;
  }

  static byte[] rewrite(byte[] bytes) {
    ClassReader reader = new ClassReader(bytes);
    String className = reader.getClassName().replace('/', '.');
    int majorVersion = reader.readUnsignedShort(6);
    ClassWriter writer = new ClassWriter(ClassWriter.COMPUTE_MAXS);
    reader.accept(
        new ClassVisitor(Opcodes.ASM9, writer) {
          @Override
          public MethodVisitor visitMethod(
              int access,
              String name,
              String type,
              @Nullable String signature,
              String @Nullable [] thrown) {
            MethodVisitor next = super.visitMethod(access, name, type, signature, thrown);
            return new MonitorReporter(next, access, className, majorVersion >= Opcodes.V1_6);
          }
        },
        0);
    return writer.toByteArray();
  }

  @Override
  public void visitCode() {
    super.visitCode();
    if (isSynchronized()) {
      if ((access & Opcodes.ACC_STATIC) == 0) {
        super.visitVarInsn(Opcodes.ALOAD, 0);
      } else {
        // The name, since old class files have no class constants.
        super.visitLdcInsn(className);
      }
      reportEnter();
      super.visitLabel(body);
    }
  }

  @Override
  public void visitInsn(int opcode) {
    if (opcode == Opcodes.MONITORENTER) {
      super.visitInsn(Opcodes.DUP);
      reportEnter();
    } else if (opcode == Opcodes.MONITOREXIT
        || (isSynchronized() && opcode >= Opcodes.IRETURN && opcode <= Opcodes.RETURN)) {
      reportExit();
    }
    super.visitInsn(opcode);
  }

  @Override
  public void visitMaxs(int maxStack, int maxLocals) {
    if (isSynchronized()) {
      // Last in the exception table, so that it sees only what the method lets escape.
      Label handler = new Label();
      super.visitTryCatchBlock(body, handler, handler, null);
      super.visitLabel(handler);
      if (hasFrames) {
        super.visitFrame(Opcodes.F_FULL, 0, new Object[0], 1, new Object[] {"java/lang/Throwable"});
      }
      reportExit();
      super.visitInsn(Opcodes.ATHROW);
    }
    super.visitMaxs(maxStack, maxLocals);
  }

  private boolean isSynchronized() {
    return (access & Opcodes.ACC_SYNCHRONIZED) != 0;
  }

  private void reportEnter() {
    super.visitMethodInsn(Opcodes.INVOKESTATIC, DEPTHS, "enter", "(Ljava/lang/Object;)V", false);
  }

  private void reportExit() {
    super.visitMethodInsn(Opcodes.INVOKESTATIC, DEPTHS, "exit", "()V", false);
  }
}
