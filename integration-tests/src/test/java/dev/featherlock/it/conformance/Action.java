package dev.featherlock.it.conformance;

/** Code that may throw anything. */
interface Action extends Runnable {
  void perform() throws Throwable;

  @Override
  default void run() {
    try {
      perform();
    } catch (RuntimeException | Error unchecked) {
      throw unchecked;
    } catch (Throwable checked) {
      throw new IllegalStateException(checked);
    }
  }
}
