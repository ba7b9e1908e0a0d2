package dev.featherlock.it.loading;

import java.util.function.Consumer;

/** An object that is reserved at allocation, and runs what it is given under its lock. */
final class Account implements Consumer<Runnable> {
  @Override
  public synchronized void accept(Runnable body) {
    body.run();
  }
}
