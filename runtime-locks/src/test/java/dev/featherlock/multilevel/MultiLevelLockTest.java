package dev.featherlock.multilevel;

import static dev.featherlock.multilevel.LockMode.IX;
import static dev.featherlock.multilevel.LockMode.S;
import static dev.featherlock.multilevel.LockMode.SIX;
import static dev.featherlock.multilevel.LockMode.X;
import static java.util.concurrent.TimeUnit.SECONDS;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.lang.ref.WeakReference;
import java.util.List;
import java.util.concurrent.locks.Lock;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

class MultiLevelLockTest extends TreeFixture {
  @ParameterizedTest
  @EnumSource
  void passingTheHoldLimitChangesNothing(LockMode mode) {
    for (int i = 0; i < 65_535; i++) {
      account.lock(mode);
    }
    assertThatThrownBy(() -> account.lock(mode))
        .hasMessageContainingAll("Maximum lock count", "65535");
    assertThat(sibling.tryLock(mode)).as("intentions have no limit").isTrue();
    sibling.unlock(mode);
    for (int i = 0; i < 65_535; i++) {
      account.unlock(mode);
    }
    Locks.assertIdle(all);
  }

  @Test
  void passingTheThreadLimitChangesNothing() {
    Locks.earnLane(account);
    account.node.add(Word.S * Word.MAX_THREADS);
    assertThatThrownBy(() -> account.lock(S)).hasMessageContaining("1048000 threads");
    account.node.add(-Word.S * Word.MAX_THREADS);
    Locks.assertIdle(all);
  }

  @Test
  void onlyWhatWasLockedCanBeUnlocked() {
    account.lock(SIX);
    List<Runnable> wrong =
        List.of(
            () -> account.unlock(S),
            () -> account.unlock(IX),
            () -> bank.unlock(IX),
            () -> first.unlock(account, SIX));
    for (Runnable unlock : wrong) {
      assertThatThrownBy(unlock::run).isInstanceOf(IllegalMonitorStateException.class);
    }
    account.unlock(SIX);
    Locks.assertIdle(all);
  }

  @Test
  void nullsAreRefusedByName() {
    assertThatThrownBy(() -> new MultiLevelLock(null)).hasMessage("parent");
    assertThatThrownBy(() -> bank.lock(null)).hasMessage("mode");
    assertThatThrownBy(() -> bank.tryLock(X, 1, null)).hasMessage("unit");
    Locks.assertIdle(all);
  }

  @Test
  void anInterruptOnEntryIsNoticed() {
    Thread.currentThread().interrupt();
    assertThatThrownBy(() -> bank.lockInterruptibly(S)).isInstanceOf(InterruptedException.class);
    Thread.currentThread().interrupt();
    assertThatThrownBy(() -> bank.tryLock(S, 1, SECONDS)).isInstanceOf(InterruptedException.class);
    Locks.assertIdle(all);
  }

  @Test
  void aHandleReleasesOnceAndOnlyForItsOwner() {
    account.lock(X);
    MultiLevelLock.Hold hold = account.hold(X);
    assertThatThrownBy(() -> first.run(hold::close))
        .isInstanceOf(IllegalMonitorStateException.class);
    hold.close();
    hold.close();
    assertThat(account.getHoldCount(X)).isEqualTo(1);
  }

  @ParameterizedTest
  @EnumSource
  void aViewLocksItsMode(LockMode mode) throws InterruptedException {
    Lock view = account.asLock(mode);
    view.lock();
    try {
      view.lockInterruptibly();
      assertThat(view.tryLock() && view.tryLock(1, SECONDS)).isTrue();
    } finally {
      view.unlock();
    }
    assertThat(account.getHoldCount(mode)).isEqualTo(3);
    assertThat(account.isHeldByCurrentThread(mode) && account.isLocked(mode)).isTrue();
    assertThatThrownBy(view::newCondition).isInstanceOf(UnsupportedOperationException.class);
  }

  @Test
  void toStringShowsHoldersAndWaiters() {
    useLanes(true);
    first.lock(account, X);
    second.lock(sibling, X);
    assertThat(third.block(branch, branch, S)).isNotDone();
    assertThat(branch.toString()).endsWith("[depth=1, IX=2, waiting=1]");
  }

  @Test
  void aLaneWritesToNoAncestor() {
    Locks.earnLane(account);
    account.lock(X);
    assertThat(bank.node.state() | branch.node.state()).isZero();
    assertThat(first.canLock(bank, S)).isFalse();
  }

  @Test
  void aChildMadeUnderAHoldIsCoveredByIt() {
    useLanes(true);
    account.lock(X);
    assertThat(first.canLock(new MultiLevelLock(account), S)).isFalse();
  }

  @Test
  void aDeepTreeNeedsNoDeepStack() {
    MultiLevelLock leaf = account;
    for (int i = 0; i < 50_000; i++) {
      leaf = new MultiLevelLock(leaf);
    }
    leaf.lock(X);
    assertThat(first.canLock(bank, S)).isFalse();
    leaf.unlock(X);
    Locks.assertIdle(all);
  }

  @Test
  void endedThreadsGiveUpTheirLanes() throws InterruptedException {
    for (int i = 0; i < Tree.MAX_LANES + 5; i++) {
      Thread thread = new Thread(() -> Locks.earnLane(account));
      thread.start();
      thread.join();
    }
    aLaneWritesToNoAncestor();
  }

  @Test
  void aThreadKeepsNoReleasedLockAlive() {
    WeakReference<Tree> tree = first.call(MultiLevelLockTest::useAndDropATree);
    Actor.await(() -> isCollected(tree));
  }

  @Test
  void aTreeKeepsNoEndedThreadAlive() throws InterruptedException {
    WeakReference<Thread> thread = earnLaneAndEnd();
    Actor.await(() -> isCollected(thread));
    Locks.assertIdle(all);
  }

  private WeakReference<Thread> earnLaneAndEnd() throws InterruptedException {
    Thread thread = new Thread(() -> Locks.earnLane(account));
    thread.start();
    thread.join();
    return new WeakReference<>(thread);
  }

  private static WeakReference<Tree> useAndDropATree() {
    MultiLevelLock child = new MultiLevelLock(new MultiLevelLock());
    Locks.earnLane(child);
    child.lock(S);
    child.hold(X).close();
    child.unlock(S);
    child.hold(X).close();
    return new WeakReference<>(child.node.tree);
  }

  private static boolean isCollected(WeakReference<?> reference) {
    System.gc();
    return reference.get() == null;
  }
}
