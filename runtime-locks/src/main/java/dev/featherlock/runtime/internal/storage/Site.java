package dev.featherlock.runtime.internal.storage;

import java.lang.invoke.VarHandle;
import jdk.internal.vm.annotation.Stable;
import org.jspecify.annotations.Nullable;

/**
 * One synchronized method or block, and what it has learned about the objects that it locks.
 *
 * <p>A site settles on one {@linkplain #shape shape}, for good. From then on compiled code holds the
 * shape and its layout as constants, and only that shape's instructions remain of the lock path.
 */
public final class Site {
  /** Every operand has injected fields at the offsets of {@link #layout}. */
  public static final int FIELDS = 1;

  /** The operand is always one {@code Class} object, whose holder is {@link #constant}. */
  public static final int CONSTANT = 2;

  /** Operands are mostly of the class {@link #usual}; the rest are looked up. */
  public static final int USUAL_CLASS = 3;

  /** The {@code operandType} of a site whose operand is a class literal. */
  public static final String CLASS_LITERAL = ".class";

  /** How many operands vote for the usual class: the very first is often untypical. */
  private static final int VOTERS = 48;

  /** The binary name of the class whose code this is. */
  public final String className;

  public final String methodName;

  /** The source line, or zero if the class has no line numbers. */
  public final int line;

  /** Whether this is application code, whose acquisitions are counted. */
  public final boolean inApplication;

  /** Zero while the site is still learning. */
  @Stable public int shape;

  @SuppressWarnings("NullAway.Init") // Set before the shape that uses it, as are the next two.
  @Stable
  public Layout layout;

  @SuppressWarnings("NullAway.Init")
  @Stable
  public Entry constant;

  @SuppressWarnings("NullAway.Init")
  @Stable
  public LockKind usual;

  /** An entry that the site used lately, which saves hashing. Races on it are harmless. */
  public @Nullable Entry recent;

  private final String operandType;
  private @Nullable LockKind leader;
  private int lead;
  private int votes;

  /**
   * Describes a site.
   *
   * @param operandType the binary name of a type that the verifier guarantees for the operand
   */
  public Site(String className, String methodName, int line, String operandType, boolean inApplication) {
    this.className = className;
    this.methodName = methodName;
    this.line = line;
    this.operandType = operandType;
    this.inApplication = inApplication;
  }

  /** Takes note of an operand, while the site has no shape. */
  public synchronized void learn(Object lock, LockKind kind) {
    if (shape != 0) {
      return;
    }
    if (operandType.equals(CLASS_LITERAL)) {
      constant = (Entry) kind.holder(lock);
      layout = kind.layout;
      settle(CONSTANT);
    } else if (kind.hasFields() && operandTypeHasFields(lock.getClass())) {
      layout = kind.layout;
      settle(FIELDS);
    } else {
      vote(kind);
    }
  }

  /** Boyer and Moore's majority vote. */
  private void vote(LockKind kind) {
    if (lead == 0 || leader == null) {
      leader = kind;
    }
    lead += leader == kind ? 1 : -1;
    if (++votes == VOTERS) {
      usual = leader;
      settle(USUAL_CLASS);
    }
  }

  private void settle(int settled) {
    // Pairs with the load fence in Monitors.shapeOf: a shape is seen with the fields that it uses.
    VarHandle.releaseFence();
    shape = settled;
  }

  /** Of several superclasses with the operand's type name, the topmost is the safe one to ask. */
  private boolean operandTypeHasFields(Class<?> actual) {
    Class<?> declared = null;
    for (Class<?> type = actual; type != null; type = type.getSuperclass()) {
      if (type.getName().equals(operandType)) {
        declared = type;
      }
    }
    return declared != null && LockKind.of(declared).hasFields();
  }
}
