package dev.featherlock.multilevel;

import java.util.List;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Timeout;

/** A bank of two branches and three threads, with or without lanes. */
@Timeout(value = 90, threadMode = Timeout.ThreadMode.SEPARATE_THREAD)
abstract class TreeFixture {
  final MultiLevelLock bank = new MultiLevelLock();
  final MultiLevelLock branch = new MultiLevelLock(bank);
  final MultiLevelLock account = new MultiLevelLock(branch);
  final MultiLevelLock sibling = new MultiLevelLock(branch);
  final MultiLevelLock farBranch = new MultiLevelLock(bank);
  final MultiLevelLock farAccount = new MultiLevelLock(farBranch);
  final List<MultiLevelLock> all = List.of(bank, branch, account, sibling, farBranch, farAccount);
  final Actor first = new Actor("first");
  final Actor second = new Actor("second");
  final Actor third = new Actor("third");
  final List<Actor> actors = List.of(first, second, third);

  void useLanes(boolean lanes) {
    if (lanes) {
      actors.forEach(actor -> actor.run(() -> Locks.earnLane(account)));
    }
  }

  @AfterEach
  void stopActors() {
    actors.forEach(Actor::close);
  }
}
