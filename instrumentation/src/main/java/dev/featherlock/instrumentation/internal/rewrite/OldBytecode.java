package dev.featherlock.instrumentation.internal.rewrite;

import static org.objectweb.asm.Opcodes.ANEWARRAY;
import static org.objectweb.asm.Opcodes.ICONST_0;
import static org.objectweb.asm.Opcodes.INVOKEVIRTUAL;
import static org.objectweb.asm.Opcodes.JSR;
import static org.objectweb.asm.Opcodes.V1_5;
import static org.objectweb.asm.Opcodes.V1_6;

import dev.featherlock.instrumentation.internal.flow.UnstructuredException;
import org.objectweb.asm.LimitExceededException;
import org.objectweb.asm.Type;
import org.objectweb.asm.commons.JSRInlinerAdapter;
import org.objectweb.asm.tree.AbstractInsnNode;
import org.objectweb.asm.tree.FrameNode;
import org.objectweb.asm.tree.InsnList;
import org.objectweb.asm.tree.InsnNode;
import org.objectweb.asm.tree.LdcInsnNode;
import org.objectweb.asm.tree.MethodInsnNode;
import org.objectweb.asm.tree.MethodNode;
import org.objectweb.asm.tree.TypeInsnNode;

/**
 * Handles class files from before Java 7, which may have subroutines and may lack frames and class
 * literals. Their version is not changed.
 */
final class OldBytecode {
  private OldBytecode() {}

  /** Whether the method is verified by its frames. Version 50 may have them, or do without. */
  static boolean hasFrames(int majorVersion, MethodNode method) {
    if (majorVersion != V1_6) {
      return majorVersion > V1_6;
    }
    for (AbstractInsnNode node : method.instructions) {
      if (node instanceof FrameNode) {
        return !callsSubroutines(method);
      }
    }
    // The JVM falls back on its old verifier, should the new code need frames.
    return false;
  }

  /** The method with each {@code jsr} replaced by a copy of its subroutine. */
  static MethodNode withoutSubroutines(MethodNode method) throws UnstructuredException {
    if (!callsSubroutines(method)) {
      return method;
    }
    MethodNode inlined =
        new JSRInlinerAdapter(
            null,
            method.access,
            method.name,
            method.desc,
            method.signature,
            method.exceptions.toArray(new String[0]));
    try {
      method.accept(inlined);
    } catch (LimitExceededException multiplied) {
      throw new UnstructuredException("its subroutines are nested too deeply to inline");
    }
    return inlined;
  }

  /** Before version 49 {@code ldc} can't load a class. The JIT folds this to a constant. */
  static void lowerClassLiterals(int majorVersion, InsnList code) {
    if (majorVersion >= V1_5) {
      return;
    }
    for (AbstractInsnNode node : code.toArray()) {
      if (node instanceof LdcInsnNode ldc && ldc.cst instanceof Type type) {
        code.insertBefore(ldc, new InsnNode(ICONST_0));
        code.insertBefore(ldc, new TypeInsnNode(ANEWARRAY, type.getInternalName()));
        code.insertBefore(ldc, returningClass(Types.OBJECT, "getClass"));
        code.set(ldc, returningClass("java/lang/Class", "getComponentType"));
      }
    }
  }

  private static MethodInsnNode returningClass(String owner, String name) {
    return new MethodInsnNode(INVOKEVIRTUAL, owner, name, "()Ljava/lang/Class;", false);
  }

  private static boolean callsSubroutines(MethodNode method) {
    for (AbstractInsnNode node : method.instructions) {
      if (node.getOpcode() == JSR) {
        return true;
      }
    }
    return false;
  }
}
