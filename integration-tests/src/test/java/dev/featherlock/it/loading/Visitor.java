package dev.featherlock.it.loading;

import java.util.function.Consumer;

/** Locks what it is given. The tests load it at a bad moment, so none may name it as a class. */
public final class Visitor implements Consumer<Object> {
  static final String NAME = "dev.featherlock.it.loading.Visitor";

  private static final String TEN = "0123456789";
  private static final String HUNDRED = TEN + TEN + TEN + TEN + TEN + TEN + TEN + TEN + TEN + TEN;
  private static final String FIVE_HUNDRED = HUNDRED + HUNDRED + HUNDRED + HUNDRED + HUNDRED;
  private static final String SOME = FIVE_HUNDRED + FIVE_HUNDRED + FIVE_HUNDRED + FIVE_HUNDRED;
  private static final String MORE = SOME + SOME + SOME + SOME + SOME;

  /** With this, a heap can have room to load the class and none to copy it for a transformer. */
  static final String PADDING = MORE + MORE + MORE + MORE + MORE + MORE;

  private int visits;

  @Override
  public void accept(Object lock) {
    synchronized (lock) {
      visits++;
    }
  }

  @Override
  public String toString() {
    return visits + " visits";
  }
}
