package dev.featherlock.instrumentation.internal.rewrite;

import dev.featherlock.instrumentation.internal.rewrite.RewriteContext.Treatment;
import org.jspecify.annotations.Nullable;
import org.objectweb.asm.Opcodes;

/**
 * What becomes of one region, and the local variables that it uses.
 *
 * <p>A <i>choosing</i> site has one copy of its body for each lock. Code nested in <i>n</i> such
 * sites has 2<sup>n</sup> copies. A copy's number has one bit for each of those sites, the
 * outermost lowest, and a set bit means the JVM's monitor.
 *
 * @param number the site's number in the runtime
 * @param outerChoices how many of the sites around this one are choosing
 * @param lock the local that holds the locked object throughout
 * @param token the first of the two locals that hold the runtime's token
 * @param nullable whether the operand may be null
 */
record SitePlan(
    Treatment treatment,
    int number,
    int outerChoices,
    int lock,
    int token,
    boolean nullable,
    @Nullable SitePlan outer) {

  /** How many choosing sites the code inside this one is nested in. */
  int choices() {
    return outerChoices + (treatment == Treatment.CHOOSING ? 1 : 0);
  }

  /** The copy of the inside that holds the JVM's monitor, given the copy of the outside. */
  int jvmCopy(int outside) {
    return treatment == Treatment.CHOOSING ? outside | 1 << outerChoices : outside;
  }

  /** The copy of the outside that a copy of the inside leaves to. */
  int outside(int copy) {
    return copy & ((1 << outerChoices) - 1);
  }

  /** Whether this copy of the inside holds the algorithm's lock. */
  boolean usesAlgorithm(int copy) {
    return treatment == Treatment.CHOOSING && (copy & 1 << outerChoices) == 0;
  }

  /** The types with the locals that this site, and those around it, keep in the given copy. */
  Types inside(Types types, int copy) {
    Types all = withLock(outer == null ? types : outer.inside(types, copy));
    return usesAlgorithm(copy) ? all.withLocal(token, Opcodes.LONG) : all;
  }

  /** The types with this site's lock. Local 0 is {@code this}, which frames have already. */
  Types withLock(Types types) {
    return lock == 0 ? types : types.withLocal(lock, Types.OBJECT);
  }
}
