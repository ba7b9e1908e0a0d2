package dev.featherlock.instrumentation.internal.eligibility;

/**
 * Whose lock an object has.
 *
 * @param reason why, in words for users
 */
public record Verdict(boolean takenOver, String reason) {
  static Verdict jvm(String reason) {
    return new Verdict(false, reason);
  }
}
