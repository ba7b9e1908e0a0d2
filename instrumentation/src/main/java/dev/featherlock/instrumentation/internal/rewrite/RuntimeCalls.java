package dev.featherlock.instrumentation.internal.rewrite;

import static org.objectweb.asm.Opcodes.BIPUSH;
import static org.objectweb.asm.Opcodes.INVOKESTATIC;
import static org.objectweb.asm.Opcodes.SIPUSH;

import dev.featherlock.runtime.internal.monitor.Monitors;
import org.objectweb.asm.tree.AbstractInsnNode;
import org.objectweb.asm.tree.InsnList;
import org.objectweb.asm.tree.IntInsnNode;
import org.objectweb.asm.tree.LdcInsnNode;
import org.objectweb.asm.tree.MethodInsnNode;

/** The methods of {@link Monitors} whose last argument is the number of a site. */
enum RuntimeCalls {
  RESERVES_AT_ALLOCATION("reservesAtAllocation", "(I)Z"),
  WORD_AT_ALLOCATION("wordAtAllocation", "(I)J"),
  ENTER("enter", "(Ljava/lang/Object;I)J"),

  ENTER_SLOWLY("enterSlowly", "(Ljava/lang/Object;I)J"),

  CHECK_GUARD("checkGuard", "(Ljava/lang/Object;JI)Z"),
  ENTER_AFTER_FAILED_GUARD("enterAfterFailedGuard", "(Ljava/lang/Object;I)J"),
  EXIT("exit", "(Ljava/lang/Object;JI)Z"),
  GUARD_FOR("guardFor", "(Ljava/lang/Object;I)I"),
  ENFORCE_GUARD("enforceGuard", "(Ljava/lang/Object;II)V"),
  ENTERED("entered", "(Ljava/lang/Object;I)V"),
  STOP_TIMING("stopTiming", "(Ljava/lang/Object;JI)V"),
  LEAVE("leave", "(Ljava/lang/Object;I)V");

  private final String method;
  private final String descriptor;

  RuntimeCalls(String method, String descriptor) {
    this.method = method;
    this.descriptor = descriptor;
  }

  /** Appends the site's number and the call; the other arguments are on the stack. */
  void emit(InsnList out, int site) {
    out.add(constant(site));
    out.add(call(method, descriptor));
  }

  /** A call of any method of {@link Monitors}. */
  static MethodInsnNode call(String method, String descriptor) {
    return new MethodInsnNode(INVOKESTATIC, Monitors.FACADE, method, descriptor, false);
  }

  private static AbstractInsnNode constant(int value) {
    if (value > Short.MAX_VALUE) {
      return new LdcInsnNode(value);
    }
    return new IntInsnNode(value > Byte.MAX_VALUE ? SIPUSH : BIPUSH, value);
  }
}
