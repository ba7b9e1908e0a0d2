package dev.featherlock.instrumentation.internal.rewrite;

import static org.objectweb.asm.Opcodes.MONITORENTER;
import static org.objectweb.asm.Opcodes.MONITOREXIT;

import dev.featherlock.instrumentation.internal.flow.Code;
import dev.featherlock.instrumentation.internal.flow.MonitorFlow;
import dev.featherlock.instrumentation.internal.flow.UnstructuredException;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.objectweb.asm.commons.AnalyzerAdapter;
import org.objectweb.asm.tree.AbstractInsnNode;
import org.objectweb.asm.tree.FrameNode;
import org.objectweb.asm.tree.LineNumberNode;
import org.objectweb.asm.tree.MethodNode;

/**
 * The line and the verifier's types of each original instruction.
 *
 * <p>Types come from the method's own frames, carried forward to each {@code monitorenter} and
 * {@code monitorexit} and the instruction after it. Copies of a region have the types of the
 * original, so no two types are ever merged, and no class needs to be loaded or read.
 */
final class SourceMap {
  private static final Types UNKNOWN = new Types(List.of(), List.of(Types.OBJECT));

  private final int[] lines;
  private final @Nullable Types[] types;
  private final Code code;
  private final boolean[] framed;
  private final boolean withFrames;

  SourceMap(String owner, MonitorFlow flow, boolean withFrames) throws UnstructuredException {
    this.withFrames = withFrames;
    code = flow.code();
    framed = new boolean[code.size() + 1];
    MethodNode method = code.method();
    lines = new int[code.size() + 1];
    types = new Types[code.size() + 1];
    AnalyzerAdapter verifier =
        new AnalyzerAdapter(owner, method.access, method.name, method.desc, null);
    boolean[] needed = leadingToMonitors(code);
    int line = 0;
    int index = 0;
    boolean afterMonitor = false;
    for (AbstractInsnNode node = method.instructions.getFirst();
        node != null;
        node = node.getNext()) {
      if (node instanceof LineNumberNode number) {
        line = number.line;
      } else if (node instanceof FrameNode frame && withFrames) {
        types[index] = Types.of(frame);
        framed[index] = true;
      } else if (node.getOpcode() >= 0) {
        boolean monitor = node.getOpcode() == MONITORENTER || node.getOpcode() == MONITOREXIT;
        if (withFrames && (monitor || afterMonitor) && flow.isReached(index)) {
          types[index] = snapshot(verifier);
        }
        afterMonitor = monitor;
        lines[index++] = line;
      }
      if (withFrames
          && (node instanceof FrameNode || needed[node.getOpcode() >= 0 ? index - 1 : index])) {
        node.accept(verifier);
      }
    }
  }

  /**
   * Marks the instructions from which control runs straight to a monitor instruction. Only their
   * types need to be computed.
   */
  private static boolean[] leadingToMonitors(Code code) {
    boolean[] needed = new boolean[code.size() + 1];
    for (int index = code.size() - 1; index >= 0; index--) {
      int opcode = code.get(index).getOpcode();
      needed[index] =
          opcode == MONITORENTER
              || opcode == MONITOREXIT
              || (needed[index + 1] && !code.isTarget(index + 1));
    }
    return needed;
  }

  private static Types snapshot(AnalyzerAdapter verifier) throws UnstructuredException {
    if (verifier.locals == null) {
      throw new UnstructuredException("it lacks a frame");
    }
    Types now = new Types(new ArrayList<>(verifier.locals), new ArrayList<>(verifier.stack));
    if (now.hasUninitialized()) {
      // Its type names one "new" instruction, of which there may soon be several copies.
      throw new UnstructuredException("an object is under construction across a lock's bounds");
    }
    return now;
  }

  boolean withFrames() {
    return withFrames;
  }

  int line(int index) {
    return lines[index];
  }

  /** Whether the original has a frame here, or control can arrive other than from above. */
  boolean isTarget(int index) {
    return framed[index] || code.isTarget(index);
  }

  /** The types at a target, at a monitor instruction or after one. Meaningless without frames. */
  Types types(int index) {
    Types known = types[index];
    if (known == null && withFrames) {
      throw new IllegalArgumentException("a branch target has no frame");
    }
    return known == null ? UNKNOWN : known;
  }
}
