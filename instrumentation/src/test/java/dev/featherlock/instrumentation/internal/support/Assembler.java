package dev.featherlock.instrumentation.internal.support;

import static org.objectweb.asm.Opcodes.ACC_PUBLIC;
import static org.objectweb.asm.Opcodes.ACC_STATIC;
import static org.objectweb.asm.Opcodes.INVOKESTATIC;
import static org.objectweb.asm.Opcodes.V1_6;

import java.util.Arrays;
import java.util.HashMap;
import java.util.Locale;
import java.util.Map;
import org.objectweb.asm.ClassWriter;
import org.objectweb.asm.Label;
import org.objectweb.asm.Type;
import org.objectweb.asm.tree.MethodNode;
import org.objectweb.asm.util.Printer;

/**
 * Assembles a method that takes two objects and an int. Statements end with semicolons, and are
 * instructions, labels ({@code name:}), {@code try FROM TO HANDLER [TYPE]}, or {@code work}, a call
 * that can throw.
 */
public final class Assembler {
  public static final String OWNER = "sample/Sample";
  public static final String DESCRIPTOR = "(Ljava/lang/Object;Ljava/lang/Object;I)V";

  private final MethodNode method;
  private final Map<String, Label> labels = new HashMap<>();

  private Assembler(int access) {
    method = new MethodNode(access, "run", DESCRIPTOR, null, null);
    method.maxLocals = 8;
    method.maxStack = 4;
  }

  public static MethodNode staticMethod(String source) {
    return method(ACC_STATIC, source);
  }

  public static MethodNode method(int access, String source) {
    Assembler assembler = new Assembler(access);
    for (String statement : source.replace(":", ":;").split(";", -1)) {
      if (!statement.isBlank()) {
        assembler.add(statement.strip().split(" ", -1));
      }
    }
    return assembler.method;
  }

  /** A block on a local, as javac writes it. The name sets its labels apart from other blocks'. */
  public static String block(String name, int local, String body) {
    return """
        aload #; monitorenter; @body: %s; aload #; monitorexit; @end: goto @out;
        @catch: aload #; monitorexit; athrow; @out: try @body @end @catch;
        """
        .replace("#", String.valueOf(local))
        .replace("@", name)
        .formatted(body);
  }

  /** A class with this method. From version 50 on, frames and maximums are computed. */
  public static byte[] classFile(int version, MethodNode method) {
    ClassWriter writer =
        new ClassWriter((version & 0xffff) >= V1_6 ? ClassWriter.COMPUTE_FRAMES : 0);
    writer.visit(version, ACC_PUBLIC, OWNER, null, "java/lang/Object", null);
    method.accept(writer);
    return writer.toByteArray();
  }

  private void add(String[] words) {
    String word = words[0];
    if (word.endsWith(":")) {
      method.visitLabel(label(word.substring(0, word.length() - 1)));
      return;
    }
    int opcode = Arrays.asList(Printer.OPCODES).indexOf(word.toUpperCase(Locale.ROOT));
    switch (word) {
      case "try" ->
          method.visitTryCatchBlock(
              label(words[1]),
              label(words[2]),
              label(words[3]),
              words.length > 4 ? words[4] : null);
      case "work" -> method.visitMethodInsn(INVOKESTATIC, OWNER, "work", "()V", false);
      case "aload", "astore", "iload", "istore", "ret" ->
          method.visitVarInsn(opcode, Integer.parseInt(words[1]));
      case "goto", "ifeq", "ifnonnull", "jsr" -> method.visitJumpInsn(opcode, label(words[1]));
      case "checkcast", "new" -> method.visitTypeInsn(opcode, words[1]);
      case "ldc" -> method.visitLdcInsn(Type.getObjectType(words[1]));
      case "invokespecial", "invokevirtual" ->
          method.visitMethodInsn(opcode, words[1], words[2], words[3], false);
      default -> {
        if (opcode < 0 || words.length > 1) {
          throw new IllegalArgumentException("unknown statement: " + String.join(" ", words));
        }
        method.visitInsn(opcode);
      }
    }
  }

  private Label label(String name) {
    return labels.computeIfAbsent(name, unused -> new Label());
  }
}
