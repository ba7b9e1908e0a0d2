package dev.featherlock.multilevel;

import static dev.featherlock.multilevel.LockMode.IX;
import static dev.featherlock.multilevel.LockMode.S;
import static dev.featherlock.multilevel.LockMode.X;
import static java.util.concurrent.TimeUnit.MILLISECONDS;
import static java.util.concurrent.TimeUnit.SECONDS;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.List;
import java.util.concurrent.Callable;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.Future;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class WaitingTest extends TreeFixture {
  @ParameterizedTest
  @CsvSource({"false, false", "false, true", "true, false", "true, true"})
  void aLaterReaderWaitsBehindAWriter(boolean lanes, boolean readerHoldsMore) {
    useLanes(lanes);
    first.lock(account, S);
    Future<?> writer = second.block(branch, branch, X);
    if (readerHoldsMore) {
      third.lock(farAccount, S);
    }
    Future<?> reader = third.block(branch, sibling, S);

    first.unlock(account, S);
    Actor.result(writer);
    assertThat(reader).isNotDone();
    second.unlock(branch, X);
    Actor.result(reader);
  }

  @Test
  void aLaterReaderWaitsBehindAnUpgrade() {
    first.lock(account, S);
    second.lock(account, S);
    Future<?> upgrade = second.block(account, account, X);
    Future<?> reader = third.block(account, account, S);

    first.unlock(account, S);
    Actor.result(upgrade);
    assertThat(reader).isNotDone();
    second.unlock(account, X);
    Actor.result(reader);
  }

  @Test
  void aWriterThatKeepsLosingStopsAllOvertaking() throws InterruptedException {
    first.lock(bank, S);
    third.lock(bank, S);
    Future<?> writer = second.block(bank, bank, X);
    Thread.sleep(5);
    third.unlock(bank, S);

    Actor.await(() -> (bank.node.state() & Word.STRICT) != 0);
    boolean overtook =
        first.call(
            () -> {
              bank.unlock(S);
              return bank.tryLock(S, 0, SECONDS);
            });
    assertThat(overtook).isFalse();
    Actor.result(writer);
    second.unlock(bank, X);
    Locks.assertIdle(all);
  }

  @Test
  void aFairLockIsGrantedInOrderOfArrival() {
    MultiLevelLock fair = new MultiLevelLock(new MultiLevelLock(true));
    List<Integer> order = new CopyOnWriteArrayList<>();
    fair.lock(X);
    for (Actor actor : actors) {
      assertThat(actor.block(fair, () -> appendUnder(fair, order, actors.indexOf(actor))))
          .isNotDone();
    }
    fair.unlock(X);
    appendUnder(fair, order, 3);

    assertThat(fair.isFair()).isTrue();
    assertThat(order).containsExactly(0, 1, 2, 3);
  }

  private static boolean appendUnder(MultiLevelLock lock, List<Integer> order, int value) {
    lock.lock(X);
    try {
      return order.add(value);
    } finally {
      lock.unlock(X);
    }
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void aFailedCallLeavesNoAncestorHeld(boolean nested) {
    first.lock(account, S);
    if (nested) {
      second.lock(farAccount, S);
    }
    assertThat(second.call(() -> account.tryLock(X))).isFalse();
    assertThat(second.call(() -> account.tryLock(X, 5, MILLISECONDS))).isFalse();
    assertThat(second.call(() -> account.tryLock(X, Long.MIN_VALUE, SECONDS))).isFalse();
    List<Callable<?>> calls =
        List.of(
            () -> account.tryLock(X, Long.MAX_VALUE, SECONDS),
            () -> {
              account.lockInterruptibly(X);
              return true;
            });
    for (Callable<?> call : calls) {
      Future<?> waiter = second.block(account, call);
      assertThat(bank.isLocked(IX)).isTrue();
      second.interrupt();
      assertThatThrownBy(() -> Actor.result(waiter)).hasCauseInstanceOf(InterruptedException.class);
    }

    assertThat(third.canLock(bank, S)).isTrue();
    assertThat(third.canLock(branch, S)).isTrue();
    assertThat(account.hasQueuedThreads()).isFalse();
  }

  @Test
  void aWriterThatGivesUpLetsTheLineMoveOn() {
    first.lock(bank, S);
    Future<?> writer = second.block(bank, () -> bank.tryLock(X, 1000, SECONDS));
    Future<?> reader = third.block(bank, account, S);
    second.interrupt();
    Actor.result(reader);
    assertThatThrownBy(() -> Actor.result(writer)).hasCauseInstanceOf(InterruptedException.class);
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void lockOutlastsAnInterruptAndKeepsIt(boolean nested) {
    first.lock(account, X);
    if (nested) {
      second.lock(farAccount, S);
    }
    Future<Boolean> interrupted =
        second.block(
            account,
            () -> {
              account.lock(X);
              return Thread.interrupted();
            });
    second.interrupt();
    first.unlock(account, X);
    assertThat(Actor.result(interrupted)).isTrue();
  }
}
