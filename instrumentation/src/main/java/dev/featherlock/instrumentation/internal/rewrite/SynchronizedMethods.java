package dev.featherlock.instrumentation.internal.rewrite;

import static org.objectweb.asm.Opcodes.ACC_STATIC;
import static org.objectweb.asm.Opcodes.ACC_SYNCHRONIZED;
import static org.objectweb.asm.Opcodes.ALOAD;
import static org.objectweb.asm.Opcodes.ASTORE;
import static org.objectweb.asm.Opcodes.ATHROW;
import static org.objectweb.asm.Opcodes.DSTORE;
import static org.objectweb.asm.Opcodes.IRETURN;
import static org.objectweb.asm.Opcodes.ISTORE;
import static org.objectweb.asm.Opcodes.LSTORE;
import static org.objectweb.asm.Opcodes.MONITORENTER;
import static org.objectweb.asm.Opcodes.MONITOREXIT;
import static org.objectweb.asm.Opcodes.RETURN;
import static org.objectweb.asm.Opcodes.TOP;

import dev.featherlock.instrumentation.internal.flow.UnstructuredException;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import org.objectweb.asm.Type;
import org.objectweb.asm.commons.AnalyzerAdapter;
import org.objectweb.asm.tree.AbstractInsnNode;
import org.objectweb.asm.tree.FrameNode;
import org.objectweb.asm.tree.InsnList;
import org.objectweb.asm.tree.InsnNode;
import org.objectweb.asm.tree.LabelNode;
import org.objectweb.asm.tree.LdcInsnNode;
import org.objectweb.asm.tree.LineNumberNode;
import org.objectweb.asm.tree.MethodNode;
import org.objectweb.asm.tree.TryCatchBlockNode;
import org.objectweb.asm.tree.VarInsnNode;

/**
 * Turns a synchronized method into a plain one around a block, so that one rewriter serves both.
 *
 * <pre>
 *   LOCK; monitorenter
 *   BODY, with "LOCK; monitorexit" before each return
 *   any exception in BODY: LOCK; monitorexit; athrow
 * </pre>
 *
 * LOCK is the class's literal, or {@code aload_0}; a method that reuses local 0 gets a copy of it.
 */
final class SynchronizedMethods {
  private static final int NO_SITE = -1;
  private static final int NO_LOCAL = -1;

  private SynchronizedMethods() {}

  static void toBlock(String owner, MethodNode method, boolean withFrames)
      throws UnstructuredException {
    surround(owner, method, withFrames, NO_SITE);
    method.access &= ~ACC_SYNCHRONIZED;
  }

  /** Leaves the locking to the JVM, and calls the profiler where a block would enter and exit. */
  static void addReports(String owner, MethodNode method, boolean withFrames, int site)
      throws UnstructuredException {
    surround(owner, method, withFrames, site);
    method.maxStack++;
  }

  /** Zero if the method has no line numbers. */
  static int firstLine(MethodNode method) {
    for (AbstractInsnNode node : method.instructions) {
      if (node instanceof LineNumberNode line) {
        return line.line;
      }
    }
    return 0;
  }

  private static void surround(String owner, MethodNode method, boolean withFrames, int site)
      throws UnstructuredException {
    BitSet stored = storedLocals(method);
    boolean isStatic = (method.access & ACC_STATIC) != 0;
    int self = isStatic ? NO_LOCAL : stored.get(0) ? method.maxLocals++ : 0;
    if (method.maxLocals > MethodRewriter.MAX_COUNT) {
      throw new UnstructuredException("it has no local variable to spare");
    }
    if (withFrames && !isStatic) {
      keepInFrames(owner, method, self);
    }
    InsnList code = method.instructions;
    int firstLine = firstLine(method);
    for (AbstractInsnNode node : code.toArray()) {
      if (node.getOpcode() >= IRETURN && node.getOpcode() <= RETURN) {
        code.insertBefore(node, onLock(owner, self, MONITOREXIT, site));
      }
    }
    LabelNode body = new LabelNode();
    code.insert(body);
    code.insert(onLock(owner, self, MONITORENTER, site));
    if (self > 0) {
      code.insert(new VarInsnNode(ASTORE, self));
      code.insert(new VarInsnNode(ALOAD, 0));
    }
    if (firstLine != 0) {
      LabelNode start = new LabelNode();
      code.insert(new LineNumberNode(firstLine, start));
      code.insert(start);
    }
    LabelNode handler = new LabelNode();
    code.add(handler);
    if (withFrames) {
      Types types = new Types(unchangedParameters(owner, method, stored), List.of());
      code.add((isStatic ? types : types.withLocal(self, owner)).catching().toFrame());
    }
    code.add(onLock(owner, self, MONITOREXIT, site));
    code.add(new InsnNode(ATHROW));
    method.tryCatchBlocks.add(new TryCatchBlockNode(body, handler, handler, null));
    method.maxStack = Math.max(method.maxStack + 1, 2);
  }

  /** Optimisers such as ProGuard drop {@code this} from the frames after its last use. */
  private static void keepInFrames(String owner, MethodNode method, int self) {
    for (AbstractInsnNode node : method.instructions) {
      if (node instanceof FrameNode frame) {
        frame.local = Types.of(frame).withLocal(self, owner).toFrame().local;
      }
    }
  }

  private static InsnList onLock(String owner, int self, int opcode, int site) {
    InsnList out = new InsnList();
    out.add(
        self == NO_LOCAL
            ? new LdcInsnNode(Type.getObjectType(owner))
            : new VarInsnNode(ALOAD, self));
    if (site == NO_SITE) {
      out.add(new InsnNode(opcode));
    } else {
      (opcode == MONITORENTER ? RuntimeCalls.ENTERED : RuntimeCalls.LEAVE).emit(out, site);
    }
    return out;
  }

  static boolean hasMonitorInstruction(MethodNode method) {
    for (AbstractInsnNode node = method.instructions.getFirst();
        node != null;
        node = node.getNext()) {
      if (node.getOpcode() == MONITORENTER || node.getOpcode() == MONITOREXIT) {
        return true;
      }
    }
    return false;
  }

  /** The slots that the method stores into. */
  static BitSet storedLocals(MethodNode method) {
    BitSet stored = new BitSet();
    for (AbstractInsnNode node : method.instructions) {
      if (node instanceof VarInsnNode store
          && store.getOpcode() >= ISTORE
          && store.getOpcode() <= ASTORE) {
        boolean wide = store.getOpcode() == LSTORE || store.getOpcode() == DSTORE;
        stored.set(store.var, store.var + (wide ? 2 : 1));
      }
    }
    return stored;
  }

  /**
   * The handler needs only {@code this}. A parameter is kept where every instruction is sure to
   * have it, because other agents' advice expects parameters in every frame.
   */
  private static List<Object> unchangedParameters(String owner, MethodNode method, BitSet stored) {
    List<Object> locals =
        new ArrayList<>(
            new AnalyzerAdapter(owner, method.access, method.name, method.desc, null).locals);
    for (AbstractInsnNode node : method.instructions) {
      if (node instanceof FrameNode frame) {
        List<Object> declared = Types.of(frame).locals();
        for (int slot = 0; slot < locals.size(); slot++) {
          if (slot >= declared.size() || !declared.get(slot).equals(locals.get(slot))) {
            stored.set(slot);
          }
        }
      }
    }
    for (int slot = 0; slot < locals.size(); slot++) {
      if (stored.get(slot) || (Types.isWide(locals.get(slot)) && stored.get(slot + 1))) {
        locals.set(slot, TOP);
      }
    }
    return locals;
  }
}
