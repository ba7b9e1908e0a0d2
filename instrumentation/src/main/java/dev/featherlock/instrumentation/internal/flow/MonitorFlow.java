package dev.featherlock.instrumentation.internal.flow;

import static org.objectweb.asm.Opcodes.ACC_STATIC;
import static org.objectweb.asm.Opcodes.ASTORE;
import static org.objectweb.asm.Opcodes.ISTORE;
import static org.objectweb.asm.Opcodes.MONITORENTER;
import static org.objectweb.asm.Opcodes.MONITOREXIT;

import dev.featherlock.instrumentation.internal.classfile.MonitorMethods;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;
import org.objectweb.asm.Type;
import org.objectweb.asm.tree.AbstractInsnNode;
import org.objectweb.asm.tree.LabelNode;
import org.objectweb.asm.tree.MethodInsnNode;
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
 * assumes that any instruction can throw: compilers rely on exits and loads not throwing.
 */
public final class MonitorFlow {
  /**
   * The limit on the work, which is about the steps times the square of the slots. It ends an
   * analysis in well under a second.
   */
  private static final long MAX_WORK = 400_000_000;

  /**
   * The work that is counted for each pair of an instruction and a handler, since every copy of a
   * region goes through them all again.
   */
  private static final long HANDLER_WORK = 20;

  private static final int MIN_STEP_WORK = 500;
  private static final int MAX_DEPTH = 64;

  private final Code code;

  /**
   * The state before each instruction. It is kept only where paths can meet, at each {@code
   * monitorenter}, and at calls of a monitor's methods.
   */
  private final @Nullable State[] states;

  private final boolean[] reached;
  private final @Nullable Region[] held;
  private final @Nullable Region[] entered;
  private final BitSet pending = new BitSet();
  private final OperandInterpreter interpreter = new OperandInterpreter();

  private final long stepWork;
  private long work;

  private MonitorFlow(Code code, int slots) {
    this.code = code;
    states = new State[code.size()];
    reached = new boolean[code.size()];
    held = new Region[code.size()];
    entered = new Region[code.size()];
    stepWork = MIN_STEP_WORK + 10L * slots + (long) slots * slots / 16;
  }

  /** Analyses a method that has no subroutines. */
  public static MonitorFlow of(String owner, MethodNode method) throws UnstructuredException {
    return analyse(owner, method, true);
  }

  /**
   * Analyses a former synchronized method that had no monitor instruction of its own. Its exits
   * match its entry by construction, so past the entry it is enough to follow control flow.
   */
  public static MonitorFlow ofWrapped(String owner, MethodNode method)
      throws UnstructuredException {
    return analyse(owner, method, false);
  }

  private static MonitorFlow analyse(String owner, MethodNode method, boolean tracksValues)
      throws UnstructuredException {
    long handlerWork = HANDLER_WORK * method.instructions.size() * method.tryCatchBlocks.size();
    if (handlerWork > MAX_WORK) {
      throw tooComplex();
    }
    MonitorFlow flow = new MonitorFlow(new Code(owner, method), method.maxLocals + method.maxStack);
    try {
      flow.flowTo(0, flow.entryState(owner, method));
      for (int i; (i = flow.pending.nextSetBit(0)) >= 0; ) {
        flow.pending.clear(i);
        if (tracksValues) {
          flow.run(i);
        } else {
          flow.runWrapped(i);
        }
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
    return reached[index];
  }

  /** The innermost monitor held before a reached instruction, or null if none is. */
  public @Nullable Region heldAt(int index) {
    return held[index];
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

  /**
   * At a {@code monitorenter} or a call of a monitor's method: the reference that lies under so
   * many values on the stack, or null if that isn't known.
   */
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

  /** Runs from a kept state down to the next target, or to where control does not fall through. */
  private void run(int start) throws UnstructuredException, AnalyzerException {
    State state = new State(state(start));
    // The handlers that have been given the locals and monitors as they now are.
    List<TryCatchBlockNode> informed = null;
    for (int index = start; ; index++) {
      spend(MIN_STEP_WORK);
      AbstractInsnNode instruction = code.get(index);
      int opcode = instruction.getOpcode();
      reached[index] = true;
      held[index] = state.region;
      if (index != start && (opcode == MONITORENTER || isMonitorCall(instruction))) {
        states[index] = new State(state);
      }
      if (code.handlers(index) != informed && code.canThrow(index)) {
        flowToHandlers(index, state);
        informed = code.handlers(index);
      }
      if (opcode >= MONITORENTER ? opcode <= MONITOREXIT : opcode >= ISTORE && opcode <= ASTORE) {
        informed = null;
      }
      step(index, state);
      if (code.branches(index)) {
        for (LabelNode target : code.targets(index)) {
          flowTo(code.indexOf(target), state);
        }
      }
      if (!code.fallsThrough(index)) {
        return;
      }
      if (code.isTarget(index + 1)) {
        flowTo(index + 1, state);
        return;
      }
    }
  }

  /**
   * Follows control flow in a former synchronized method. No branch comes before its entry, and
   * each exit is followed by a return or a throw.
   */
  private void runWrapped(int start) throws UnstructuredException, AnalyzerException {
    int enter = 0;
    while (code.get(enter).getOpcode() != MONITORENTER) {
      enter++;
    }
    if (start == 0) {
      State state = new State(state(0));
      for (int index = 0; index < enter; index++) {
        step(index, state);
      }
      states[enter] = state;
      entered[enter] = new Region(enter, null);
    }
    Region region = entered[enter];
    for (int index = start; !reached[index]; index++) {
      reached[index] = true;
      boolean inside = index > enter && code.get(index - 1).getOpcode() != MONITOREXIT;
      held[index] = inside ? region : null;
      List<TryCatchBlockNode> handlers = code.handlers(index);
      for (int i = 0; i < handlers.size() && code.canThrow(index); i++) {
        pending.set(code.indexOf(handlers.get(i).handler));
      }
      if (code.branches(index)) {
        for (LabelNode target : code.targets(index)) {
          pending.set(code.indexOf(target));
        }
      }
      if (!code.fallsThrough(index)) {
        return;
      }
    }
  }

  private static boolean isMonitorCall(AbstractInsnNode instruction) {
    return instruction instanceof MethodInsnNode call
        && (MonitorMethods.isWaitOrNotify(call.name, call.desc)
            || MonitorMethods.isHoldsLock(call.name, call.desc));
  }

  private void step(int index, State state) throws UnstructuredException, AnalyzerException {
    AbstractInsnNode instruction = code.get(index);
    if (instruction.getOpcode() == MONITORENTER) {
      if (entered[index] == null) {
        entered[index] = new Region(index, state.region);
      }
      if (enteredAt(index).depth() == MAX_DEPTH) {
        throw new UnstructuredException("it nests more than " + MAX_DEPTH + " monitors");
      }
      state.enter(enteredAt(index), lockIn(state));
    } else if (instruction.getOpcode() == MONITOREXIT) {
      state.exit(lockIn(state));
    } else if (state.region != null && code.isReturn(index)) {
      throw new UnstructuredException("it returns with a monitor held");
    }
    state.frame.execute(instruction, interpreter);
  }

  private static Operand lockIn(State state) throws UnstructuredException {
    int top = state.frame.getStackSize() - 1;
    if (top >= 0 && state.frame.getStack(top) instanceof Operand lock) {
      return lock;
    }
    throw new UnstructuredException("it locks something that is not a reference");
  }

  private void flowToHandlers(int index, State before) throws UnstructuredException {
    boolean caught = false;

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
      throw tooComplex();
    }
  }

  private static UnstructuredException tooComplex() {
    return new UnstructuredException("it is too complex to analyse");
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
