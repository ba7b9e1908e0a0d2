package dev.featherlock.runtime.internal.vm;

/**
 * The current thread's stack, taken as cheaply as an exception's. It is copied and not constructed,
 * because the flight recorder reports every constructed throwable as one that was thrown.
 */
@SuppressWarnings("serial") // Never serialized.
public final class OwnStack extends Throwable implements Cloneable {
  @SuppressWarnings("StaticAssignmentOfThrowable") // Never thrown.
  private static final OwnStack TEMPLATE = new OwnStack();

  private OwnStack() {}

  public static Throwable take() {
    try {
      return ((Throwable) TEMPLATE.clone()).fillInStackTrace();
    } catch (CloneNotSupportedException impossible) {
      throw new IllegalStateException(impossible);
    }
  }
}
