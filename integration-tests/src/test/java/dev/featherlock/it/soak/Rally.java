package dev.featherlock.it.soak;

/** Two threads that take turns. One lost notification stops both for good. */
final class Rally {
  static final int TURNS = 100;

  private final Object lock;
  private int turn;

  Rally(boolean inTable) {
    lock = inTable ? new Object() : this;
  }

  /** Plays the even turns for side 0, and the odd ones for side 1. */
  void play(int side) {
    for (int mine = side; mine < TURNS; mine += 2) {
      synchronized (lock) {
        while (turn != mine) {
          try {
            lock.wait();
          } catch (InterruptedException e) {
            throw new IllegalStateException(e);
          }
        }
        turn++;
        lock.notify();
      }
    }
  }

  /** Makes the lock hot. */
  void warmUp() {
    for (int i = 0; i < 2_000; i++) {
      synchronized (lock) {
        turn = 0;
      }
    }
  }
}
