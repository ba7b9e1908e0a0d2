package dev.featherlock.instrumentation.internal.rewrite;

import static org.objectweb.asm.Opcodes.DUP;
import static org.objectweb.asm.Opcodes.SWAP;

import org.objectweb.asm.tree.AbstractInsnNode;
import org.objectweb.asm.tree.InsnList;
import org.objectweb.asm.tree.InsnNode;
import org.objectweb.asm.tree.LabelNode;
import org.objectweb.asm.tree.MethodNode;
import org.objectweb.asm.tree.TryCatchBlockNode;

/**
 * Makes a {@code monitorenter} enforce the mode guard, and changes nothing else. The block keeps
 * the JVM's monitor, and hands its object back if that has been taken over. This needs no analysis
 * and no frame, so it serves for the JDK's code and for code that can't be restructured.
 */
final class GuardInserter {
  static final int EXTRA_STACK = 3;

  private GuardInserter() {}

  /**
   * Inserts the usual form of the guard.
   *
   * <pre>
   *   dup; dup; SITE; guardFor  ..., lock, lock, guard
   *   swap; monitorenter        ..., lock, guard
   *   SITE; enforceGuard        ...
   * </pre>
   */
  static void insert(MethodNode method, AbstractInsnNode monitorEnter, int site) {
    InsnList before = new InsnList();
    before.add(new InsnNode(DUP));
    before.add(new InsnNode(DUP));
    RuntimeCalls.GUARD_FOR.emit(before, site);
    before.add(new InsnNode(SWAP));
    InsnList after = new InsnList();
    RuntimeCalls.ENFORCE_GUARD.emit(after, site);
    method.instructions.insertBefore(monitorEnter, before);
    insertCovered(method, monitorEnter, after);
  }

  /** Inserts {@code dup; monitorenter; enforceGuard}, which is shorter, slower and not counted. */
  static void insertShort(MethodNode method, AbstractInsnNode monitorEnter) {
    InsnList after = new InsnList();
    after.add(RuntimeCalls.call("enforceGuard", "(Ljava/lang/Object;)V"));
    method.instructions.insertBefore(monitorEnter, new InsnNode(DUP));
    insertCovered(method, monitorEnter, after);
  }

  /** Gives the call the handlers of the instruction after it, which release the monitor. */
  static void insertCovered(MethodNode method, AbstractInsnNode monitorEnter, InsnList call) {
    LabelNode start = new LabelNode();
    for (AbstractInsnNode node = monitorEnter.getNext();
        node != null && node.getOpcode() < 0;
        node = node.getNext()) {
      for (TryCatchBlockNode handler : method.tryCatchBlocks) {
        handler.start = handler.start == node ? start : handler.start;
        handler.end = handler.end == node ? start : handler.end;
      }
    }
    call.insert(start);
    method.instructions.insert(monitorEnter, call);
  }
}
