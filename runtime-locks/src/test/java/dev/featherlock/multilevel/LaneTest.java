package dev.featherlock.multilevel;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.Test;

class LaneTest {
  private final MultiLevelLock root = new MultiLevelLock();
  private final MultiLevelLock leaf = new MultiLevelLock(root);
  private final Lane lane = new Lane(ThreadHolds.current());

  @Test
  void backsOutIfAnAncestorWasLockedSinceItWasAdmitted() {
    assertThat(root.node.tree.tryEnroll(lane)).isTrue();
    assertThat(leaf.node.admitsLane(LockMode.X.intention().conflicts)).isTrue();
    assertThat(CompletableFuture.supplyAsync(() -> root.tryLock(LockMode.S)).join()).isTrue();

    assertThat(lane.tryEnterAdmitted(leaf.node, LockMode.X)).isFalse();
    assertThat(lane.node()).isNull();
    assertThat(leaf.isLocked(LockMode.X)).isFalse();
    assertThat(lane.tryEnterAdmitted(leaf.node, LockMode.S)).isTrue();
  }
}
