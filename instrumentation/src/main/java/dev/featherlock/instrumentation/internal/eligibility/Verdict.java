package dev.featherlock.instrumentation.internal.eligibility;

/**
 * Whether an object may be taken over, or keeps the JVM's monitor.
 *
 * @param reason why, in words for users
 */
public record Verdict(boolean takenOver, String reason) {
  static Verdict jvm(String reason) {
    return new Verdict(false, reason);
  }
}
