package dev.featherlock.runtime.internal.snapshot;

import java.util.OptionalLong;

/**
 * Acquisitions by how they were served, and what they cost.
 *
 * @param handovers acquisitions by another thread than made the one before; empty where that cannot
 *     be known, as for objects that the JDK's own code locks too
 * @param blocked how long each contended acquisition took
 */
public record Counts(
    long reserved,
    long atomic,
    long nested,
    long contended,
    long jvm,
    OptionalLong handovers,
    Durations blocked) {
  /** No acquisition, and no knowledge of hand-overs. */
  public static final Counts NONE = new Counts(0, 0, 0, 0, 0, OptionalLong.empty(), Durations.NONE);

  public long acquisitions() {
    return reserved + atomic + nested + contended + jvm;
  }

  /** The sum, whose hand-overs are known only if both parts' are. */
  public Counts plus(Counts other) {
    return new Counts(
        reserved + other.reserved,
        atomic + other.atomic,
        nested + other.nested,
        contended + other.contended,
        jvm + other.jvm,
        handovers.isPresent() && other.handovers.isPresent()
            ? OptionalLong.of(handovers.getAsLong() + other.handovers.getAsLong())
            : OptionalLong.empty(),
        blocked.plus(other.blocked));
  }
}
