package dev.featherlock.instrumentation.internal.rewrite;

import static org.objectweb.asm.Opcodes.MONITORENTER;
import static org.objectweb.asm.Opcodes.MONITOREXIT;

import dev.featherlock.instrumentation.internal.flow.Code;
import dev.featherlock.instrumentation.internal.flow.MonitorFlow;
import dev.featherlock.instrumentation.internal.flow.UnstructuredException;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.objectweb.asm.commons.AnalyzerAdapter;
import org.objectweb.asm.tree.AbstractInsnNode;
import org.objectweb.asm.tree.FrameNode;
import org.objectweb.asm.tree.LabelNode;
import org.objectweb.asm.tree.LineNumberNode;
import org.objectweb.asm.tree.MethodNode;
import org.objectweb.asm.tree.TryCatchBlockNode;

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
  private final BitSet targets = new BitSet();
  private final boolean withFrames;

  SourceMap(String owner, MonitorFlow flow, boolean withFrames) throws UnstructuredException {
    this.withFrames = withFrames;
    Code code = flow.code();
    MethodNode method = code.method();
    lines = new int[code.size() + 1];
    types = new Types[code.size() + 1];
    for (TryCatchBlockNode handler : method.tryCatchBlocks) {
      targets.set(code.indexOf(handler.handler));
    }
    AnalyzerAdapter verifier =
        new AnalyzerAdapter(owner, method.access, method.name, method.desc, null);
    int line = 0;
    int index = 0;
    boolean afterMonitor = false;
    for (AbstractInsnNode node : method.instructions) {
      if (node instanceof LineNumberNode number) {
        line = number.line;
      } else if (node instanceof FrameNode frame && withFrames) {
        types[index] = Types.of(frame);
        targets.set(index);
      } else if (node.getOpcode() >= 0) {
        boolean monitor = node.getOpcode() == MONITORENTER || node.getOpcode() == MONITOREXIT;
        if (withFrames && (monitor || afterMonitor) && flow.isReached(index)) {
          types[index] = snapshot(verifier);
        }
        for (LabelNode target : code.targets(index)) {
          targets.set(code.indexOf(target));
        }
        afterMonitor = monitor;
        lines[index++] = line;
      }
      if (withFrames) {
        node.accept(verifier);
      }
    }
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
    return targets.get(index);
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
