package dev.featherlock.instrumentation.internal.eligibility;

/** Where lock state may be kept. */
public enum Storage {
  /** In injected fields where a class is known to be locked, and otherwise in the side table. */
  AUTO,
  /** In injected fields only. */
  FIELDS,
  /** In the side table only. */
  TABLE
}
