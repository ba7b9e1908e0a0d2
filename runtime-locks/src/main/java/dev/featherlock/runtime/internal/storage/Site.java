package dev.featherlock.runtime.internal.storage;

import jdk.internal.vm.annotation.ForceInline;
import jdk.internal.vm.annotation.Stable;
import org.jspecify.annotations.Nullable;

/**
 * One synchronized method or block, and what it has learned about the objects that it locks.
 *
 * <p>A site settles on one shape, for good. From then on compiled code holds the shape and its
 * layout as constants, and only that shape's instructions remain of the lock path.
 */
public final class Site {
  /** Every operand has injected fields of one family. */
  private static final int FIELDS = 1;

  /** The operand is always one {@code Class} object. */
  private static final int CONSTANT = 2;

  /** Operands are mostly of one class. */
  private static final int USUAL_CLASS = 3;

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

  /** An entry that the site used lately, which saves hashing. Races on it are harmless. */
  public @Nullable Entry recent;

  /** The meter's counters for this site, set once. */
  @Stable public @Nullable Object tallies;

  // A stable null is no constant, so the shape is what lets compiled code drop the other cases.
  // A racing reader may see the shape before its field; it then takes the general route.
  @Stable private int shape;
  @Stable private @Nullable Layout fields;
  @Stable private @Nullable Entry constant;
  @Stable private @Nullable LockKind usual;

  private final String operandType;
  private @Nullable LockKind leader;
  private int lead;
  private int votes;

  /**
   * Describes a site.
   *
   * @param operandType the binary name of a type that the verifier guarantees for the operand
   */
  public Site(
      String className, String methodName, int line, String operandType, boolean inApplication) {
    this.className = className;
    this.methodName = methodName;
    this.line = line;
    this.operandType = operandType;
    this.inApplication = inApplication;
  }

  /** The layout of the injected fields that every operand has, or null. */
  @ForceInline
  public @Nullable Layout fields() {
    return shape == FIELDS ? fields : null;
  }

  /** The holder for the site's only operand, or null. */
  @ForceInline
  public @Nullable Entry constant() {
    return shape == CONSTANT ? constant : null;
  }

  /** The operand's kind, if it is the usual one here, or else null. */
  @ForceInline
  public @Nullable LockKind usualKindOf(Object lock) {
    LockKind kind = usual;
    return shape == USUAL_CLASS && kind != null && kind.describes(lock) ? kind : null;
  }

  /** Looks up the operand's kind, and learns from it while the site has no shape. */
  @ForceInline
  public LockKind lookUp(Object lock) {
    LockKind kind = LockKind.of(lock.getClass());
    if (shape == 0) {
      learn(lock, kind);
    }
    return kind;
  }

  private synchronized void learn(Object lock, LockKind kind) {
    if (shape != 0) {
      return;
    }
    if (operandType.equals(CLASS_LITERAL)) {
      constant = (Entry) kind.holder(lock);
      shape = CONSTANT;
    } else if (kind.hasFields() && operandTypeHasFields(lock.getClass())) {
      fields = kind.layout;
      shape = FIELDS;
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
      shape = USUAL_CLASS;
    }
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
