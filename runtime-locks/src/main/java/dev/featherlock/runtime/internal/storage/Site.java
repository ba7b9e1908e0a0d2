package dev.featherlock.runtime.internal.storage;

import dev.featherlock.runtime.internal.policy.RecurringObjects;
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

  /**
   * How many operands are seen before the inline cache is chosen. The very first are often
   * untypical, but the choice must have been made by the time that the JIT compiles the site.
   */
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

  /** Null until it has been chosen. Its fields are final, so a race on this field is harmless. */
  @Stable public @Nullable InlineCache inlineCache;

  /** For the site that stands for the constructors of a class with lock fields, its domain. */
  @Stable public @Nullable Domain constructedDomain;

  /** The objects without lock fields that were sampled here lately; null before the first. */
  public @Nullable RecurringObjects recurring;

  /** Whatever the profiler keeps for this site. It is set once. */
  @Stable public @Nullable Object counters;

  @Stable private final boolean classLiteral;

  // A majority vote among the first operands, under this site's monitor.
  private @Nullable Domain candidate;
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
   * Returns the class of an operand, as {@link LockedClass#ofOrNearest} does. The first calls also
   * choose the {@link #inlineCache}, if there is heap for that.
   */
  @ForceInline
  public LockedClass classOf(Object lock) {
    InlineCache cache = inlineCache;
    if (cache == null) {
      return learnFrom(lock);
    }
    return cache.usual.describes(lock) ? cache.usual : LockedClass.ofOrNearest(lock.getClass());
  }

  @DontInline
  private LockedClass learnFrom(Object lock) {
    LockedClass lockedClass = LockedClass.ofOrNearest(lock.getClass());
    if (lockedClass.describes(lock) && !Heap.wasFullLately()) {
      Carriers.pin();
      try {
        vote(lock, lockedClass);
      } catch (OutOfMemoryError full) {
        Heap.noteFull();
      } finally {
        Carriers.unpin();
      }
    }
    return lockedClass;
  }

  private synchronized void vote(Object lock, LockedClass lockedClass) {
    if (inlineCache != null) {
      return;
    }

    if (classLiteral) {
      inlineCache = new InlineCache.OneObject(lockedClass, lockedClass.recordOf(lock));
    } else if (lockedClass.hasFields() && operandTypeHasFields(lock.getClass())) {
      inlineCache = new InlineCache.Typed(lockedClass);
    } else if (winsVote(lockedClass.domain)) {
      inlineCache = InlineCache.forLikesOf(lock, lockedClass);
    }
  }

  private boolean winsVote(Domain domain) {
    candidate = lead == 0 ? domain : candidate;
    lead += candidate == domain ? 1 : -1;
    return ++votes >= VOTES && candidate == domain;
  }

  /**
   * Whether the operand's static type has lock fields. If several superclasses have that type's
   * name, the topmost is the safe one to ask.
   */
  private boolean operandTypeHasFields(Class<?> actual) {
    Class<?> declared = null;
    for (Class<?> type = actual; type != null; type = type.getSuperclass()) {
      if (type.getName().equals(operandType)) {
        declared = type;
      }
    }
    return declared != null && LockedClass.of(declared).hasFields();
  }
}
