package dev.featherlock.instrumentation.internal.flow;

import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import org.objectweb.asm.Opcodes;
import org.objectweb.asm.Type;
import org.objectweb.asm.tree.AbstractInsnNode;
import org.objectweb.asm.tree.JumpInsnNode;
import org.objectweb.asm.tree.LabelNode;
import org.objectweb.asm.tree.LdcInsnNode;
import org.objectweb.asm.tree.LookupSwitchInsnNode;
import org.objectweb.asm.tree.MethodNode;
import org.objectweb.asm.tree.TableSwitchInsnNode;
import org.objectweb.asm.tree.TryCatchBlockNode;

/** A method's real instructions, numbered from zero, and the edges between them. */
public final class Code {
  private final String owner;
  private final MethodNode method;
  private final AbstractInsnNode[] instructions;
  private final int size;
  private final boolean[] targets;

  /**
   * The lists of handlers. Consecutive instructions share one list unless a handler's range begins
   * or ends between them.
   */
  private final List<List<TryCatchBlockNode>> handlers = new ArrayList<>();

  private final int[] handlersAt;

  /** For each node of the method, the number of the first real instruction at or after it. */
  private final int[] indexes;

  Code(String owner, MethodNode method) {
    this.owner = owner;
    this.method = method;
    indexes = new int[method.instructions.size()];
    instructions = new AbstractInsnNode[indexes.length];
    int count = 0;
    int node = 0;
    for (AbstractInsnNode at = method.instructions.getFirst(); at != null; at = at.getNext()) {
      indexes[node++] = count;
      if (at.getOpcode() >= 0) {
        instructions[count++] = at;
      }
    }
    size = count;
    targets = new boolean[size + 1];
    boolean[] bounds = new boolean[size + 1];
    for (TryCatchBlockNode handler : method.tryCatchBlocks) {
      targets[indexOf(handler.handler)] = true;
      bounds[indexOf(handler.start)] = true;
      bounds[indexOf(handler.end)] = true;
    }
    handlersAt = new int[size];
    handlers.add(List.of());
    for (int index = 0; index < size; index++) {
      if (bounds[index]) {
        handlers.add(covering(index));
      }
      handlersAt[index] = handlers.size() - 1;
      if (branches(index)) {
        for (LabelNode target : targets(index)) {
          targets[indexOf(target)] = true;
        }
      }
    }
  }

  public MethodNode method() {
    return method;
  }

  public int size() {
    return size;
  }

  public AbstractInsnNode get(int index) {
    return instructions[Objects.checkIndex(index, size)];
  }

  /** The number of an instruction, or of the one that a label, frame or line belongs to. */
  public int indexOf(AbstractInsnNode node) {
    return indexes[method.instructions.indexOf(node)];
  }

  public boolean isReturn(int index) {
    int opcode = get(index).getOpcode();
    return opcode >= Opcodes.IRETURN && opcode <= Opcodes.RETURN;
  }

  /** Whether a {@code throw} comes after an instruction, with at most a load between. */
  public boolean throwsNext(int index) {
    int next = index + (index + 1 < size && get(index + 1).getOpcode() == Opcodes.ALOAD ? 2 : 1);
    return next < size && get(next).getOpcode() == Opcodes.ATHROW;
  }

  /** Whether the next instruction can follow this one. */
  public boolean fallsThrough(int index) {
    int opcode = get(index).getOpcode();
    return opcode != Opcodes.ATHROW && (opcode < Opcodes.GOTO || opcode > Opcodes.RETURN);
  }

  /** Whether an instruction is a jump or a switch. */
  public boolean branches(int index) {
    int opcode = instructions[index].getOpcode();
    return (opcode >= Opcodes.IFEQ && opcode <= Opcodes.LOOKUPSWITCH) || opcode >= Opcodes.IFNULL;
  }

  /** Whether control can come to an instruction from elsewhere than the one before it. */
  public boolean isTarget(int index) {
    return targets[index];
  }

  /** The labels that an instruction may jump to. */
  public List<LabelNode> targets(int index) {
    AbstractInsnNode instruction = get(index);
    if (instruction instanceof JumpInsnNode jump) {
      return List.of(jump.label);
    }
    if (instruction instanceof TableSwitchInsnNode table) {
      return with(table.labels, table.dflt);
    }
    if (instruction instanceof LookupSwitchInsnNode lookup) {
      return with(lookup.labels, lookup.dflt);
    }
    return List.of();
  }

  private static List<LabelNode> with(List<LabelNode> labels, LabelNode last) {
    List<LabelNode> all = new ArrayList<>(labels);
    all.add(last);
    return all;
  }

  /** The handlers that cover an instruction, in order, up to the first that catches everything. */
  public List<TryCatchBlockNode> handlers(int index) {
    return handlers.get(handlersAt[index]);
  }

  private List<TryCatchBlockNode> covering(int index) {
    List<TryCatchBlockNode> handlers = new ArrayList<>();
    for (TryCatchBlockNode handler : method.tryCatchBlocks) {
      if (indexOf(handler.start) <= index && index < indexOf(handler.end)) {
        handlers.add(handler);
        if (catchesAll(handler)) {
          break;
        }
      }
    }
    return handlers;
  }

  public static boolean catchesAll(TryCatchBlockNode handler) {
    return handler.type == null || handler.type.equals("java/lang/Throwable");
  }

  /** Whether an instruction can throw. A paired {@code monitorexit} cannot, nor can a return. */
  public boolean canThrow(int index) {
    AbstractInsnNode instruction = get(index);
    int opcode = instruction.getOpcode();
    if (instruction instanceof LdcInsnNode ldc) {
      boolean ownClass = ldc.cst instanceof Type type && type.getInternalName().equals(owner);
      if (!(ldc.cst instanceof Number || ldc.cst instanceof String || ownClass)) {
        return true;
      }
      // These keep their handlers, because HotSpot pairs monitors as if they could throw.
      boolean beforeExit = index + 1 < size && get(index + 1).getOpcode() == Opcodes.MONITOREXIT;
      return !beforeExit && !handlers(index).isEmpty();
    }
    if (instruction instanceof JumpInsnNode jump) {
      // Thread.stop can end a loop, and then its handlers must run. But before 1.4, javac left the
      // jump of a "continue" in the range of the block that it has just exited.
      boolean afterExit = index > 0 && get(index - 1).getOpcode() == Opcodes.MONITOREXIT;
      return indexOf(jump.label) <= index && !afterExit && !handlers(index).isEmpty();
    }
    return (opcode >= Opcodes.IALOAD && opcode <= Opcodes.SALOAD)
        || (opcode >= Opcodes.IASTORE && opcode <= Opcodes.SASTORE)
        || opcode == Opcodes.IDIV
        || opcode == Opcodes.LDIV
        || opcode == Opcodes.IREM
        || opcode == Opcodes.LREM
        || (opcode >= Opcodes.GETSTATIC && opcode != Opcodes.MONITOREXIT);
  }
}
