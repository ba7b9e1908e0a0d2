package dev.featherlock.multilevel;

import static dev.featherlock.multilevel.LockMode.IX;
import static dev.featherlock.multilevel.LockMode.S;
import static dev.featherlock.multilevel.LockMode.X;
import static java.util.concurrent.TimeUnit.SECONDS;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.List;
import java.util.concurrent.Future;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class DeadlockTest extends TreeFixture {
  @ParameterizedTest
  @CsvSource({
    // Nodes, by their index in "all": held in S, wanted in X, and where the first thread waits.
    "0, 0, 0",
    "2, 2, 2",
    "1, 2, 1",
    "0, 2, 0",
    "2, 1, 1",
    "2, 0, 0"
  })
  void theSecondOfTwoUpgradersIsRefused(int read, int write, int blockedAt) {
    useLanes(true);
    first.lock(all.get(read), S);
    second.lock(all.get(read), S);
    Future<?> upgrade = first.block(all.get(blockedAt), all.get(write), X);

    assertThatThrownBy(() -> second.lock(all.get(write), X))
        .isInstanceOf(DeadlockException.class)
        .hasMessageContainingAll("\"first\" wants", "\"second\" wants");

    assertThat(upgrade).isNotDone();
    second.unlock(all.get(read), S);
    Actor.result(upgrade);
    first.unlock(all.get(read), S);
    first.unlock(all.get(write), X);
    Locks.assertIdle(all);
  }

  @Test
  void aCycleOfThreeOverSeveralLocksIsFound() {
    first.lock(account, X);
    second.lock(sibling, X);
    third.lock(farAccount, X);
    Future<?> last = first.block(sibling, sibling, X);
    Future<?> next = second.block(farBranch, farBranch, S);

    assertThatThrownBy(() -> third.call(() -> account.tryLock(S, 1000, SECONDS)))
        .isInstanceOf(DeadlockException.class);

    third.unlock(farAccount, X);
    Actor.result(next);
    second.unlock(sibling, X);
    Actor.result(last);
  }

  @Test
  void readersOfDifferentAccountsBothUpgrade() {
    first.lock(account, S);
    second.lock(sibling, S);
    first.lock(account, X);
    second.lock(sibling, X);
    assertThat(bank.getHolderCount(IX)).isEqualTo(2);
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void aHolderGetsAnyLockPastAWriterThatWaitsForIt(boolean lanes) {
    useLanes(lanes);
    for (MultiLevelLock written : List.of(bank, branch, account)) {
      for (MultiLevelLock lock : all) {
        for (LockMode mode : LockMode.values()) {
          first.lock(account, S);
          Future<?> writer = second.block(written, written, X);
          first.lock(lock, mode);
          first.unlock(lock, mode);
          assertThat(writer).isNotDone();
          first.unlock(account, S);
          Actor.result(writer);
          second.unlock(written, X);
        }
      }
    }
    Locks.assertIdle(all);
  }

  @Test
  void anEvictedWaiterTakesItsAncestorsAgain() {
    first.lock(account, X);
    Future<?> writer = second.block(account, account, X);
    first.lock(bank, S);
    first.unlock(account, X);

    Actor.await(bank::hasQueuedThreads);
    assertThat(writer).isNotDone();
    assertThat(first.canLock(account, S)).isTrue();
    first.unlock(bank, S);
    Actor.result(writer);
    assertThat(third.canLock(bank, S)).isFalse();
    second.unlock(account, X);
    Locks.assertIdle(all);
  }

  @Test
  void aThreadStopsStandingBackOnceTheLineWaitsForIt() {
    first.lock(account, X);
    third.lock(farAccount, X);
    Future<?> audit = second.block(branch, branch, S);
    Future<?> behindAudit = third.block(branch, sibling, X);

    // Closes a cycle: the audit waits for first, first for third, and third behind the audit.
    Future<?> transfer = first.block(farAccount, farAccount, X);

    Actor.result(behindAudit);
    third.unlock(sibling, X);
    third.unlock(farAccount, X);
    Actor.result(transfer);
    first.unlock(account, X);
    Actor.result(audit);
  }

  @Test
  void aDowngradeAdmitsReadersAndNoWriter() {
    first.lock(branch, X);
    Future<?> reader = second.block(branch, account, S);
    first.lock(branch, S);
    first.unlock(branch, X);

    Actor.result(reader);
    assertThat(third.canLock(sibling, X)).isFalse();
    assertThat(third.canLock(bank, S)).isTrue();
  }
}
