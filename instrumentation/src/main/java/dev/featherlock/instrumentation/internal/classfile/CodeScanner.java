package dev.featherlock.instrumentation.internal.classfile;

import static dev.featherlock.instrumentation.internal.classfile.MethodOutline.BLOCK;
import static dev.featherlock.instrumentation.internal.classfile.MethodOutline.BLOCK_ON_OTHER;
import static dev.featherlock.instrumentation.internal.classfile.MethodOutline.BLOCK_ON_THIS;
import static dev.featherlock.instrumentation.internal.classfile.MethodOutline.CLONE_CALL;
import static dev.featherlock.instrumentation.internal.classfile.MethodOutline.MONITOR_CALL;
import static dev.featherlock.instrumentation.internal.classfile.MethodOutline.RUNTIME_CALL;

import dev.featherlock.runtime.internal.monitor.Monitors;
import java.util.Arrays;
import java.util.BitSet;
import org.objectweb.asm.Opcodes;

/**
 * Finds what a method's code has to do with monitors, straight from its bytes. Every class of the
 * JVM passes through here and few have any locking, so nothing is allocated per instruction.
 */
final class CodeScanner {
  // Constant pool tags (JVMS 4.4) and the opcodes that ASM hides.
  private static final int METHOD_REF = 10;
  private static final int INTERFACE_METHOD_REF = 11;
  private static final int METHOD_HANDLE = 15;
  private static final int LDC_W = 19;
  private static final int LDC2_W = 20;
  private static final int ALOAD_0 = 42;
  private static final int ASTORE_0 = 75;
  private static final int WIDE = 196;
  private static final int GOTO_W = 200;
  private static final int JSR_W = 201;

  /** The length of each instruction by opcode (JVMS 6.5), or 0 where it varies. */
  private static final byte[] LENGTHS = lengths();

  private final ConstantPool pool;
  private final byte[] bytes;

  /** For each constant that is a method of interest: MONITOR_CALL, CLONE_CALL or RUNTIME_CALL. */
  private final byte[] calls;

  /** The targets of the forward jumps seen so far in the method being scanned. */
  private final BitSet targets = new BitSet();

  private boolean anyCall;
  private boolean anyHandle;

  CodeScanner(ConstantPool pool) {
    this.pool = pool;
    bytes = pool.bytes;
    calls = new byte[pool.items.length];
    for (int i = 1; i < calls.length; i++) {
      int item = pool.items[i];
      int tag = item == 0 ? 0 : bytes[item - 1];
      if (tag == METHOD_REF || tag == INTERFACE_METHOD_REF) {
        classify(i, item);
      }
    }
    for (int i = 1; anyCall && i < calls.length; i++) {
      int item = pool.items[i];
      if (item != 0 && bytes[item - 1] == METHOD_HANDLE) {
        anyHandle |= calls[pool.u2(item + 1)] != 0;
      }
    }
  }

  private void classify(int index, int item) {
    int ownerName = pool.item(pool.item(item));
    if (pool.u2(ownerName) == Monitors.FACADE.length()
        && pool.className(item).equals(Monitors.FACADE)) {
      calls[index] = RUNTIME_CALL;
      anyCall = true;
      return;
    }
    int nameAndType = pool.item(item + 2);
    int text = pool.item(nameAndType);
    int length = pool.u2(text);
    int initial = bytes[text + 2];
    // A name is decoded only if it could be wait, clone, notify, notifyAll or holdsLock.
    boolean candidate =
        (initial == 'w' && length == 4)
            || (initial == 'c' && length == 5)
            || (initial == 'n' && length == 6)
            || ((initial == 'n' || initial == 'h') && length == 9);
    if (!candidate) {
      return;
    }
    String name = pool.text(nameAndType);
    String descriptor = pool.text(nameAndType + 2);
    if (MonitorMethods.isWaitOrNotify(name, descriptor)
        || MonitorMethods.isHoldsLock(name, descriptor)) {
      calls[index] = MONITOR_CALL;
      anyCall = true;
    } else if (MonitorMethods.isClone(name, descriptor) && bytes[ownerName + 2] != '[') {
      calls[index] = CLONE_CALL;
      anyCall = true;
    }
  }

  /** The {@link MethodOutline#uses} of the code in the given range. */
  int scan(int start, int size, boolean isStatic) {
    int end = start + size;
    if (!anyCall && !contains(start, end, Opcodes.MONITORENTER)) {
      return 0;
    }
    int uses = 0;
    boolean thisIsOverwritten = isStatic;
    // The last four opcodes, the latest in the lowest byte.
    int recent = 0;
    boolean joined = false;
    targets.clear();
    for (int at = start; at < end; at += length(at, start)) {
      int opcode = bytes[at] & 0xff;
      recent = recent << 8 | opcode;
      if (opcode == Opcodes.MONITORENTER) {
        boolean loadsThis =
            recent >>> 16 == (ALOAD_0 << 8 | Opcodes.DUP) && isStore(recent >>> 8 & 0xff);
        uses |= BLOCK | (loadsThis && !joined ? BLOCK_ON_THIS : BLOCK_ON_OTHER);
      } else if (opcode == Opcodes.DUP) {
        // A jump may arrive here, as in "synchronized (other != null ? other : this)". The operand
        // is then not always the preceding aload_0.
        joined = targets.get(at - start);
      } else if (isJump(opcode)) {
        int offset = opcode == GOTO_W ? pool.s4(at + 1) : (short) pool.u2(at + 1);
        if (offset > 0 && offset < end - at) {
          targets.set(at - start + offset);
        }
      } else if (opcode >= Opcodes.INVOKEVIRTUAL && opcode <= Opcodes.INVOKEINTERFACE) {
        uses |= calls[pool.u2(at + 1)];
      } else if (opcode == Opcodes.LDC
          || opcode == LDC_W
          || opcode == LDC2_W
          || opcode == Opcodes.INVOKEDYNAMIC) {
        uses |= anyHandle ? MONITOR_CALL : 0;
      } else if (opcode == ASTORE_0 || (opcode == Opcodes.ASTORE && bytes[at + 1] == 0)) {
        thisIsOverwritten = true;
      }
    }
    return thisIsOverwritten && (uses & BLOCK) != 0
        ? (uses & ~BLOCK_ON_THIS) | BLOCK_ON_OTHER
        : uses;
  }

  private static boolean isJump(int opcode) {
    return (opcode >= Opcodes.IFEQ && opcode <= Opcodes.GOTO)
        || (opcode >= Opcodes.IFNULL && opcode <= GOTO_W);
  }

  private static boolean isStore(int opcode) {
    return opcode == Opcodes.ASTORE || (opcode > ASTORE_0 && opcode <= ASTORE_0 + 3);
  }

  private boolean contains(int start, int end, int opcode) {
    for (int at = start; at < end; at++) {
      if (bytes[at] == (byte) opcode) {
        return true;
      }
    }
    return false;
  }

  private int length(int at, int start) {
    int opcode = bytes[at] & 0xff;
    if (LENGTHS[opcode] != 0) {
      return LENGTHS[opcode];
    }
    if (opcode == WIDE) {
      return (bytes[at + 1] & 0xff) == Opcodes.IINC ? 6 : 4;
    }
    int operands = at + 4 - ((at - start) & 3);
    long table =
        opcode == Opcodes.TABLESWITCH
            ? 16 + 4 * ((long) pool.s4(operands + 8) - pool.s4(operands + 4))
            : 8 + 8L * pool.s4(operands + 4);
    if (table < 8 || table > bytes.length) {
      throw new IllegalArgumentException("a switch instruction is damaged");
    }
    return operands - at + (int) table;
  }

  private static byte[] lengths() {
    byte[] lengths = new byte[256];
    Arrays.fill(lengths, (byte) 1);
    lengths[Opcodes.BIPUSH] = 2;
    lengths[Opcodes.SIPUSH] = 3;
    lengths[Opcodes.LDC] = 2;
    Arrays.fill(lengths, LDC_W, LDC2_W + 1, (byte) 3);
    Arrays.fill(lengths, Opcodes.ILOAD, Opcodes.ALOAD + 1, (byte) 2);
    Arrays.fill(lengths, Opcodes.ISTORE, Opcodes.ASTORE + 1, (byte) 2);
    lengths[Opcodes.IINC] = 3;
    Arrays.fill(lengths, Opcodes.IFEQ, Opcodes.JSR + 1, (byte) 3);
    lengths[Opcodes.RET] = 2;
    Arrays.fill(lengths, Opcodes.TABLESWITCH, Opcodes.LOOKUPSWITCH + 1, (byte) 0);
    Arrays.fill(lengths, Opcodes.GETSTATIC, Opcodes.INVOKESTATIC + 1, (byte) 3);
    Arrays.fill(lengths, Opcodes.INVOKEINTERFACE, Opcodes.INVOKEDYNAMIC + 1, (byte) 5);
    lengths[Opcodes.NEW] = 3;
    lengths[Opcodes.NEWARRAY] = 2;
    lengths[Opcodes.ANEWARRAY] = 3;
    Arrays.fill(lengths, Opcodes.CHECKCAST, Opcodes.INSTANCEOF + 1, (byte) 3);
    lengths[WIDE] = 0;
    lengths[Opcodes.MULTIANEWARRAY] = 4;
    Arrays.fill(lengths, Opcodes.IFNULL, Opcodes.IFNONNULL + 1, (byte) 3);
    Arrays.fill(lengths, GOTO_W, JSR_W + 1, (byte) 5);
    return lengths;
  }
}
