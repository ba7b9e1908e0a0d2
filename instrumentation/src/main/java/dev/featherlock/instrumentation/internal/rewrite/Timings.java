package dev.featherlock.instrumentation.internal.rewrite;

import static org.objectweb.asm.Opcodes.DUP;
import static org.objectweb.asm.Opcodes.DUP2_X1;
import static org.objectweb.asm.Opcodes.POP2;

import org.objectweb.asm.tree.AbstractInsnNode;
import org.objectweb.asm.tree.InsnList;
import org.objectweb.asm.tree.InsnNode;
import org.objectweb.asm.tree.MethodNode;

/**
 * Times a {@code monitorenter} of the JDK's. Like a mode guard, this needs no local and no frame.
 */
final class Timings {
  static final int EXTRA_STACK = 5;

  private Timings() {}

  /**
   * Inserts the calls next to the instruction, and so inside any mode guard that it has.
   *
   * <pre>
   *   dup; dup; startTiming          ..., lock, lock, started
   *   dup2_x1; pop2; monitorenter    ..., lock, started
   *   SITE; stopTiming               ...
   * </pre>
   */
  static void insert(MethodNode method, AbstractInsnNode monitorEnter, int site) {
    InsnList before = new InsnList();
    before.add(new InsnNode(DUP));
    before.add(new InsnNode(DUP));
    before.add(RuntimeCalls.call("startTiming", "(Ljava/lang/Object;)J"));
    before.add(new InsnNode(DUP2_X1));
    before.add(new InsnNode(POP2));
    InsnList after = new InsnList();
    RuntimeCalls.STOP_TIMING.emit(after, site);
    method.instructions.insertBefore(monitorEnter, before);
    GuardInserter.insertCovered(method, monitorEnter, after);
  }
}
