package dev.featherlock.instrumentation.internal.weave;

import dev.featherlock.instrumentation.internal.eligibility.Scope;
import dev.featherlock.instrumentation.internal.eligibility.Storage;

/**
 * The user's choices that shape rewritten code.
 *
 * @param observing whether every object keeps the JVM's monitor
 * @param measuring whether acquisitions are counted
 */
public record WeaveOptions(Scope scope, Storage storage, boolean observing, boolean measuring) {
  /** Whether any class may be given lock fields. */
  boolean injectsFields() {
    return !observing && storage != Storage.TABLE;
  }
}
