package dev.featherlock.instrumentation.internal.rewrite;

import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;
import org.objectweb.asm.tree.AbstractInsnNode;
import org.objectweb.asm.tree.InsnList;
import org.objectweb.asm.tree.InsnNode;
import org.objectweb.asm.tree.JumpInsnNode;
import org.objectweb.asm.tree.LabelNode;
import org.objectweb.asm.tree.LineNumberNode;
import org.objectweb.asm.tree.TryCatchBlockNode;
import org.objectweb.asm.tree.VarInsnNode;

/**
 * Appends instructions, and builds the exception and line tables from the handlers and the line
 * that are set as it goes.
 */
final class CodeWriter {
  /** A handler: the class that it catches, or null for all, and where it starts. */
  record Catch(@Nullable String type, LabelNode target) {}

  final InsnList instructions = new InsnList();
  final List<TryCatchBlockNode> handlers = new ArrayList<>();

  private final boolean withFrames;
  private List<Catch> covering = List.of();
  private LabelNode coveredFrom = new LabelNode();
  private int line;

  CodeWriter(boolean withFrames) {
    this.withFrames = withFrames;
    instructions.add(coveredFrom);
  }

  /** Has these handlers, in order, cover what is appended from now on. */
  CodeWriter cover(List<Catch> catches) {
    if (catches == covering || same(catches, covering)) {
      return this;
    }
    LabelNode here = new LabelNode();
    instructions.add(here);
    if (hasInstruction(coveredFrom)) {
      for (Catch each : covering) {
        handlers.add(new TryCatchBlockNode(coveredFrom, here, each.target(), each.type()));
      }
    }
    covering = catches;
    coveredFrom = here;
    return this;
  }

  /** Has one handler catch everything in what is appended from now on. */
  CodeWriter coverAll(LabelNode handler) {
    return cover(List.of(new Catch(null, handler)));
  }

  CodeWriter uncovered() {
    return cover(List.of());
  }

  /** Gives a source line to what is appended from now on. */
  CodeWriter line(int number) {
    if (number != line && number != 0) {
      LabelNode here = new LabelNode();
      instructions.add(here);
      instructions.add(new LineNumberNode(number, here));
      line = number;
    }
    return this;
  }

  /** Starts code that is jumped to. */
  CodeWriter target(LabelNode label, Types types) {
    instructions.add(label);
    if (withFrames) {
      instructions.add(types.toFrame());
    }
    return this;
  }

  CodeWriter add(AbstractInsnNode node) {
    instructions.add(node);
    return this;
  }

  CodeWriter ops(int... opcodes) {
    for (int opcode : opcodes) {
      instructions.add(new InsnNode(opcode));
    }
    return this;
  }

  CodeWriter local(int opcode, int slot) {
    return add(new VarInsnNode(opcode, slot));
  }

  CodeWriter jump(int opcode, LabelNode target) {
    return add(new JumpInsnNode(opcode, target));
  }

  CodeWriter call(RuntimeCalls method, int site) {
    method.emit(instructions, site);
    return this;
  }

  /**
   * Compares two lists. A record's {@code equals} would define classes on first use, which is
   * unsafe inside a transformer.
   */
  static boolean same(List<Catch> some, List<Catch> others) {
    if (some.size() != others.size()) {
      return false;
    }
    for (int i = 0; i < some.size(); i++) {
      if (some.get(i).target() != others.get(i).target()
          || !Objects.equals(some.get(i).type(), others.get(i).type())) {
        return false;
      }
    }
    return true;
  }

  private static boolean hasInstruction(AbstractInsnNode from) {
    AbstractInsnNode node = from;
    while (node != null && node.getOpcode() < 0) {
      node = node.getNext();
    }
    return node != null;
  }
}
