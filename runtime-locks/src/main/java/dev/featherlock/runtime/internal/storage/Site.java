package dev.featherlock.runtime.internal.storage;

import dev.featherlock.runtime.internal.vm.Carriers;
import dev.featherlock.runtime.internal.vm.Heap;
import jdk.internal.vm.annotation.DontInline;
import jdk.internal.vm.annotation.ForceInline;
import jdk.internal.vm.annotation.Stable;
import org.jspecify.annotations.Nullable;

/** One synchronized method or block, and what it has learned about the objects that it locks. */
public final class Site {
  /** The {@code operandType} of a site whose operand is a class literal. */
  public static final String CLASS_LITERAL = ".class";

  /** The very first operands are often untypical; but compilers must find the site settled. */
  private static final int VOTES = 64;

  /** The binary name of the class whose code this is. */
  public final String className;

  public final String methodName;

  /** The source line, or zero if the class has no line numbers. */
  public final int line;

  /** Whether this is application code, whose acquisitions are counted. */
  @Stable public final boolean inApplication;

  /** The binary name of a type that the verifier guarantees for the operand. */
  public final String operandType;

  /** The field that the operand is read from, as {@code owner.name} in the code; or null. */
  public final @Nullable String field;

  /** One more than its number in {@link Sites}, placed above the bits of a thread's id. */
  @Stable public long mark;

  /** Null until the site has settled. Its fields are final, so a race on this is harmless. */
  @Stable public @Nullable Shortcut shortcut;

  /** For the site that stands for the constructors of a class with lock fields, its family. */
  @Stable public @Nullable Family births;

  /** The objects that were sampled here lately, in the sampler's own encoding. */
  public long @Nullable [] samples;

  /** The meter's counters for this site, set once. */
  @Stable public @Nullable Object tallies;

  @Stable private final boolean classLiteral;

  // A majority vote among the first operands, under this site's monitor.
  private @Nullable Family candidate;
  private int lead;
  private int votes;

  public Site(
      String className,
      String methodName,
      int line,
      String operandType,
      @Nullable String field,
      boolean inApplication) {
    this.field = field;
    this.className = className;
    this.methodName = methodName;
    this.line = line;
    this.operandType = operandType;
    this.inApplication = inApplication;
    this.classLiteral = operandType.equals(CLASS_LITERAL);
  }

  /** Whether the operand is always the same {@code Class} object. */
  @ForceInline
  public boolean locksClassLiteral() {
    return classLiteral;
  }

  /**
   * The kind of an operand, as {@link LockKind#ofOrNearest} has it. The first calls also settle the
   * {@link #shortcut}, if there is heap for that.
   */
  @ForceInline
  public LockKind kindOf(Object lock) {
    Shortcut settled = shortcut;
    if (settled == null) {
      return learnFrom(lock);
    }
    return settled.usual.describes(lock) ? settled.usual : LockKind.ofOrNearest(lock.getClass());
  }

  @DontInline
  private LockKind learnFrom(Object lock) {
    LockKind kind = LockKind.ofOrNearest(lock.getClass());
    if (kind.describes(lock) && !Heap.wasFullLately()) {
      Carriers.pin();
      try {
        vote(lock, kind);
      } catch (OutOfMemoryError full) {
        Heap.noteFull();
      } finally {
        Carriers.unpin();
      }
    }
    return kind;
  }

  private synchronized void vote(Object lock, LockKind kind) {
    if (shortcut != null) {
      return;
    }

    if (classLiteral) {
      shortcut = new Shortcut.OneObject(kind, kind.holder(lock));
    } else if (kind.hasFields() && operandTypeHasFields(lock.getClass())) {
      shortcut = new Shortcut.Typed(kind);
    } else if (winsVote(kind.family)) {
      shortcut = Shortcut.forLikesOf(lock, kind);
    }
  }

  private boolean winsVote(Family family) {
    candidate = lead == 0 ? family : candidate;
    lead += candidate == family ? 1 : -1;
    return ++votes >= VOTES && candidate == family;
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
