package dev.featherlock.instrumentation.internal.flow;

import java.util.ArrayList;
import java.util.List;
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
  private final List<AbstractInsnNode> instructions = new ArrayList<>();

  /** For each node of the method, the number of the first real instruction at or after it. */
  private final int[] indexes;

  Code(String owner, MethodNode method) {
    this.owner = owner;
    this.method = method;
    indexes = new int[method.instructions.size()];
    int node = 0;
    for (AbstractInsnNode at = method.instructions.getFirst(); at != null; at = at.getNext()) {
      indexes[node++] = instructions.size();
      if (at.getOpcode() >= 0) {
        instructions.add(at);
      }
    }
  }

  public MethodNode method() {
    return method;
  }

  public int size() {
    return instructions.size();
  }

  public AbstractInsnNode get(int index) {
    return instructions.get(index);
  }

  /** The number of an instruction, or of the one that a label, frame or line belongs to. */
  public int indexOf(AbstractInsnNode node) {
    return indexes[method.instructions.indexOf(node)];
  }

  public boolean isReturn(int index) {
    int opcode = get(index).getOpcode();
    return opcode >= Opcodes.IRETURN && opcode <= Opcodes.RETURN;
  }

  /** Whether the next instruction can follow this one. */
  public boolean fallsThrough(int index) {
    int opcode = get(index).getOpcode();
    return opcode != Opcodes.ATHROW && (opcode < Opcodes.GOTO || opcode > Opcodes.RETURN);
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

  int[] successors(int index) {
    List<LabelNode> targets = targets(index);
    int[] successors = new int[targets.size() + (fallsThrough(index) ? 1 : 0)];
    for (int i = 0; i < successors.length; i++) {
      successors[i] = i < targets.size() ? indexOf(targets.get(i)) : index + 1;
    }
    return successors;
  }

  int handlerCount() {
    return method.tryCatchBlocks.size();
  }

  /** The handlers that cover an instruction, in order, up to the first that catches everything. */
  public List<TryCatchBlockNode> handlers(int index) {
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
      return !(ldc.cst instanceof Number || ldc.cst instanceof String || ownClass);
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
