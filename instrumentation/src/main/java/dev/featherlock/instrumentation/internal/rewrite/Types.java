package dev.featherlock.instrumentation.internal.rewrite;

import static org.objectweb.asm.Opcodes.DOUBLE;
import static org.objectweb.asm.Opcodes.F_NEW;
import static org.objectweb.asm.Opcodes.LONG;
import static org.objectweb.asm.Opcodes.TOP;
import static org.objectweb.asm.Opcodes.UNINITIALIZED_THIS;

import java.util.ArrayList;
import java.util.List;
import org.objectweb.asm.tree.FrameNode;

/**
 * The verifier's types at one instruction, with an element for every slot: a long or a double is
 * followed by {@code TOP}.
 */
record Types(List<Object> locals, List<Object> stack) {
  static final String OBJECT = "java/lang/Object";

  static Types of(FrameNode expanded) {
    return new Types(bySlot(expanded.local), bySlot(expanded.stack));
  }

  static boolean isWide(Object type) {
    return LONG.equals(type) || DOUBLE.equals(type);
  }

  Types withLocal(int slot, Object type) {
    List<Object> changed = new ArrayList<>(locals);
    while (changed.size() <= slot) {
      changed.add(TOP);
    }
    changed.set(slot, type);
    return new Types(changed, stack);
  }

  /** Without the reference on top of the stack. */
  Types popped() {
    return new Types(locals, stack.subList(0, stack.size() - 1));
  }

  /** As they are in a handler that catches everything. */
  Types catching() {
    return new Types(locals, List.of("java/lang/Throwable"));
  }

  /** Whether an object is under construction. */
  boolean hasUninitialized() {
    return hasUninitialized(locals) || hasUninitialized(stack);
  }

  FrameNode toFrame() {
    List<Object> local = byValue(locals);
    while (!local.isEmpty() && TOP.equals(local.get(local.size() - 1))) {
      local.remove(local.size() - 1);
    }
    Object[] operands = byValue(stack).toArray();
    return new FrameNode(F_NEW, local.size(), local.toArray(), operands.length, operands);
  }

  private static boolean hasUninitialized(List<Object> types) {
    for (Object type : types) {
      if (UNINITIALIZED_THIS.equals(type) || !(type instanceof String || type instanceof Integer)) {
        return true;
      }
    }
    return false;
  }

  private static List<Object> bySlot(List<Object> values) {
    List<Object> slots = new ArrayList<>();
    for (Object type : values) {
      slots.add(type);
      if (isWide(type)) {
        slots.add(TOP);
      }
    }
    return slots;
  }

  private static List<Object> byValue(List<Object> slots) {
    List<Object> values = new ArrayList<>();
    for (int slot = 0; slot < slots.size(); slot += isWide(slots.get(slot)) ? 2 : 1) {
      values.add(slots.get(slot));
    }
    return values;
  }
}
