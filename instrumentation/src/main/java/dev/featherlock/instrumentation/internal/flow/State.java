package dev.featherlock.instrumentation.internal.flow;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;
import org.objectweb.asm.Type;
import org.objectweb.asm.tree.analysis.BasicInterpreter;
import org.objectweb.asm.tree.analysis.BasicValue;
import org.objectweb.asm.tree.analysis.Frame;

/** What is known before one instruction: the frame, and the monitors held, outermost first. */
final class State {
  final Frame<BasicValue> frame;
  @Nullable Region region;

  private Object[] held;

  State(Frame<BasicValue> frame) {
    this.frame = frame;
    held = new Object[0];
  }

  State(State other) {
    frame = new Frame<>(other.frame);
    region = other.region;
    held = other.held.clone();
  }

  void enter(Region entered, Operand lock) {
    region = entered;
    held = Arrays.copyOf(held, held.length + 1);
    held[held.length - 1] = lock.identity;
  }

  void exit(Operand lock) throws UnstructuredException {
    if (region == null) {
      throw new UnstructuredException("it exits a monitor that it has not entered");
    }
    if (held[held.length - 1] != lock.identity) {
      throw new UnstructuredException("it exits a monitor that may not be the last one entered");
    }
    region = region.outer();
    held = Arrays.copyOf(held, held.length - 1);
  }

  /** Keeps only what is also true on another path. Returns whether this state has changed. */
  boolean merge(State other) throws UnstructuredException {
    if (region != other.region) {
      throw new UnstructuredException("paths that hold different monitors meet");
    }
    if (frame.getStackSize() != other.frame.getStackSize()) {
      throw new UnstructuredException("its operand stack is inconsistent");
    }
    Merger merger = new Merger();
    for (int i = 0; i < held.length; i++) {
      held[i] = merger.identity(held[i], other.held[i]);
    }
    for (int i = 0; i < frame.getLocals(); i++) {
      frame.setLocal(i, merger.value(frame.getLocal(i), other.frame.getLocal(i)));
    }
    for (int i = 0; i < frame.getStackSize(); i++) {
      frame.setStack(i, merger.value(frame.getStack(i), other.frame.getStack(i)));
    }
    return merger.changed;
  }

  /** Two slots are still the same object after a merge only if they were on both paths. */
  private static final class Merger {
    /** Triples of our identity, theirs, and the merged one. */
    private final List<Object> pairs = new ArrayList<>();

    boolean changed;

    Object identity(Object ours, Object theirs) {
      if (ours instanceof Type && ours == theirs) {
        return ours;
      }
      // A literal can be loaded again later, so its identity must not pass to any other object.
      Object merged = ours instanceof Type ? new Object() : ours;
      for (int i = 0; i < pairs.size(); i += 3) {
        if (pairs.get(i) == ours) {
          if (pairs.get(i + 1) == theirs) {
            return pairs.get(i + 2);
          }
          merged = new Object();
        }
      }
      changed |= merged != ours;
      pairs.add(ours);
      pairs.add(theirs);
      pairs.add(merged);
      return merged;
    }

    BasicValue value(BasicValue ours, BasicValue theirs) {
      if (!(ours instanceof Operand mine && theirs instanceof Operand other)) {
        if (ours == theirs || ours == BasicValue.UNINITIALIZED_VALUE) {
          return ours;
        }
        changed = true;
        return BasicValue.UNINITIALIZED_VALUE;
      }
      Object identity = identity(mine.identity, other.identity);
      Type type = common(mine.getType(), other.getType());
      Type literal = Objects.equals(mine.literal(), other.literal()) ? mine.literal() : null;
      boolean sameField = mine.field() == null || Objects.equals(mine.field(), other.field());
      if (sameField
          && identity == mine.identity
          && type.equals(mine.getType())
          && literal == mine.literal()) {
        return mine;
      }
      changed = true;
      return new Operand(type, identity, literal, sameField ? mine.field() : null);
    }

    /**
     * Merges two types. Finding a common superclass other than Object would need the class
     * hierarchy.
     */
    private static Type common(Type ours, Type theirs) {
      if (ours == theirs || ours.equals(theirs) || theirs.equals(BasicInterpreter.NULL_TYPE)) {
        return ours;
      }
      return ours.equals(BasicInterpreter.NULL_TYPE) ? theirs : OperandInterpreter.OBJECT;
    }
  }
}
