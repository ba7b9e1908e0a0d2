package dev.featherlock.instrumentation.internal.flow;

import static org.objectweb.asm.Opcodes.ACC_STATIC;
import static org.objectweb.asm.Opcodes.MONITORENTER;
import static org.objectweb.asm.Opcodes.MONITOREXIT;

import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;
import org.objectweb.asm.Type;
import org.objectweb.asm.tree.AbstractInsnNode;
import org.objectweb.asm.tree.MethodNode;
import org.objectweb.asm.tree.TryCatchBlockNode;
import org.objectweb.asm.tree.analysis.AnalyzerException;
import org.objectweb.asm.tree.analysis.BasicValue;
import org.objectweb.asm.tree.analysis.Frame;

/**
 * Proves that every path from a {@code monitorenter}, exceptional ones too, reaches a properly
 * nested {@code monitorexit} on the same object (Bacon, "Featherweight Monitors with Bacon Bits",
 * 6.2), and gives the monitors held at each instruction.
 *
 * <p>"The same object" is tracked as a partition of the frame's slots, with the held monitors as
 * extra slots; where paths meet, partitions are intersected. ASM's own analyzer won't do, since it
 * assumes that any instruction can throw: compilers rely on a {@code monitorexit} or a load not
 * throwing.
 */
public final class MonitorFlow {
  /**
   * Steps times the square of the slots; past this a method is given up on, in well under a second.
   */
  private static final long MAX_WORK = 400_000_000;

  /** For each instruction and handler; every copy of a region looks through them all again. */
  private static final long HANDLER_WORK = 20;

  private static final int MIN_STEP_WORK = 500;
  private static final int MAX_DEPTH = 64;

  private final Code code;
  private final @Nullable State[] states;
  private final @Nullable Region[] entered;
  private final BitSet pending = new BitSet();
  private final OperandInterpreter interpreter = new OperandInterpreter();

  private final long stepWork;
  private long work;

  private MonitorFlow(Code code, int slots) {
    this.code = code;
    states = new State[code.size()];
    entered = new Region[code.size()];
    stepWork = MIN_STEP_WORK + 10L * slots + (long) slots * slots / 16;
  }

  /** Analyses a method that has no subroutines. */
  public static MonitorFlow of(String owner, MethodNode method) throws UnstructuredException {
    MonitorFlow flow = new MonitorFlow(new Code(owner, method), method.maxLocals + method.maxStack);
    flow.spend(HANDLER_WORK * flow.code.size() * flow.code.handlerCount());
    try {
      flow.flowTo(0, flow.entryState(owner, method));
      for (int i; (i = flow.pending.nextSetBit(0)) >= 0; ) {
        flow.pending.clear(i);
        flow.step(i);
      }
    } catch (AnalyzerException | IndexOutOfBoundsException invalid) {
      throw new UnstructuredException("its code is not valid: " + invalid.getMessage());
    }
    return flow;
  }

  public Code code() {
    return code;
  }

  public boolean isReached(int index) {
    return states[index] != null;
  }

  /** The innermost monitor held before a reached instruction, or null if none is. */
  public @Nullable Region heldAt(int index) {
    return state(index).region;
  }

  /** The region that a reached {@code monitorenter} opens. */
  public Region enteredAt(int index) {
    return Objects.requireNonNull(entered[index]);
  }

  /** All regions, in the order of their {@code monitorenter}s. */
  public List<Region> regions() {
    List<Region> regions = new ArrayList<>();
    for (Region region : entered) {
      if (region != null) {
        regions.add(region);
      }
    }
    return regions;
  }

  /** The reference that lies under so many values on the stack, or null if that isn't known. */
  public @Nullable Operand operandAt(int index, int under) {
    State state = states[index];
    int slot = state == null ? -1 : state.frame.getStackSize() - 1 - under;
    return state != null && slot >= 0 && state.frame.getStack(slot) instanceof Operand operand
        ? operand
        : null;
  }

  /** The object whose monitor a region holds. */
  public Operand lockOf(Region region) {
    return Objects.requireNonNull(operandAt(region.enter(), 0));
  }

  /** Whether a region's lock is the object in local 0. */
  public boolean locksFirstLocal(Region region) {
    Frame<BasicValue> frame = state(region.enter()).frame;
    return frame.getLocals() > 0
        && frame.getLocal(0) instanceof Operand first
        && first.identity == lockOf(region).identity;
  }

  private State state(int index) {
    return Objects.requireNonNull(states[index]);
  }

  private State entryState(String owner, MethodNode method) {
    Frame<BasicValue> frame = new Frame<>(method.maxLocals, method.maxStack);
    for (int i = 0; i < method.maxLocals; i++) {
      frame.setLocal(i, BasicValue.UNINITIALIZED_VALUE);
    }
    int slot = 0;
    if ((method.access & ACC_STATIC) == 0) {
      frame.setLocal(slot++, interpreter.newValue(Type.getObjectType(owner)));
    }
    for (Type parameter : Type.getArgumentTypes(method.desc)) {
      frame.setLocal(slot, interpreter.newValue(parameter));
      slot += parameter.getSize();
    }
    frame.setReturn(interpreter.newValue(Type.getReturnType(method.desc)));
    return new State(frame);
  }

  private void step(int index) throws UnstructuredException, AnalyzerException {
    State before = state(index);
    if (code.canThrow(index)) {
      flowToHandlers(index, before);
    }
    AbstractInsnNode instruction = code.get(index);
    State after = new State(before);
    if (instruction.getOpcode() == MONITORENTER) {
      if (entered[index] == null) {
        entered[index] = new Region(index, before.region);
      }
      if (enteredAt(index).depth() == MAX_DEPTH) {
        throw new UnstructuredException("it nests more than " + MAX_DEPTH + " monitors");
      }
      after.enter(enteredAt(index), lockAt(index));
    } else if (instruction.getOpcode() == MONITOREXIT) {
      after.exit(lockAt(index));
    } else if (code.isReturn(index) && before.region != null) {
      throw new UnstructuredException("it returns with a monitor held");
    }
    after.frame.execute(instruction, interpreter);
    for (int next : code.successors(index)) {
      flowTo(next, after);
    }
  }

  private Operand lockAt(int index) throws UnstructuredException {
    Operand lock = operandAt(index, 0);
    if (lock == null) {
      throw new UnstructuredException("it locks something that is not a reference");
    }
    return lock;
  }

  private void flowToHandlers(int index, State before) throws UnstructuredException {
    boolean caught = false;
    spend(code.handlerCount());
    for (TryCatchBlockNode handler : code.handlers(index)) {
      State thrown = new State(before);
      thrown.frame.clearStack();
      thrown.frame.push(
          interpreter.newValue(
              Type.getObjectType(handler.type == null ? "java/lang/Throwable" : handler.type)));
      flowTo(code.indexOf(handler.handler), thrown);
      caught = Code.catchesAll(handler);
    }
    if (!caught && before.region != null) {
      throw new UnstructuredException("an exception can leave it with a monitor held");
    }
  }

  private void spend(long amount) throws UnstructuredException {
    work += amount;
    if (work > MAX_WORK) {
      throw new UnstructuredException("it is too complex to analyse");
    }
  }

  private void flowTo(int index, State state) throws UnstructuredException {
    spend(stepWork);
    State known = states[index];
    if (known == null) {
      states[index] = new State(state);
    }
    if (known == null || known.merge(state)) {
      pending.set(index);
    }
  }
}
