package dev.featherlock.it.ecosystem;

/** The ways to lock that each language's source in {@code resources/languages} implements. */
public interface Shapes {
  /** Locks this object, with a synchronized method if the language has them. */
  void method(Runnable body);

  void block(Object lock, Runnable body);

  void nested(Object outer, Object inner, Runnable body);

  /** Leaves a block in a loop early, by way of a finally clause, and returns 2. */
  int loop(Object lock, Runnable body);
}
