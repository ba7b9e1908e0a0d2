package dev.featherlock.agent.internal.profile;

import static dev.featherlock.agent.internal.profile.Fixtures.agent;
import static dev.featherlock.agent.internal.profile.Fixtures.application;
import static dev.featherlock.agent.internal.profile.Fixtures.blockedNanosAt;
import static dev.featherlock.agent.internal.profile.Fixtures.jdk;
import static dev.featherlock.agent.internal.profile.Fixtures.register;
import static dev.featherlock.agent.internal.profile.Fixtures.sitesOf;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.entry;

import dev.featherlock.runtime.internal.profile.JdkBlockTimer;
import dev.featherlock.runtime.internal.snapshot.BlockWait;
import dev.featherlock.runtime.internal.snapshot.SiteCounts.Location;
import org.junit.jupiter.api.Test;

class JdkBlockAdapterTest {
  private static final StackTraceElement BLOCK = jdk("java.io.Writer", "write");
  private static final StackTraceElement TIMER = agent("runtime.internal.profile.JdkBlockTimer");
  private static final StackTraceElement SELL = application("sell", 7);
  private static final StackTraceElement BUY = application("buy", 9);

  private final JdkBlockAdapter adapter = new JdkBlockAdapter();
  private final int site = register(BLOCK);

  @Test
  void aPollCountsEachTimedWaitOnce() {
    class Lock {}
    JdkBlockTimer.entered(new Lock(), System.nanoTime() - 1_000_000_000, site);

    assertThat(adapter.poll()).isEmpty();
    assertThat(adapter.poll()).isEmpty();
    assertThat(sitesOf(Lock.class.getName()))
        .singleElement()
        .satisfies(
            place -> {
              assertThat(place.counts().blocked().count()).isEqualTo(1);
              assertThat(place.counts().blocked().totalNanos())
                  .isGreaterThanOrEqualTo(1_000_000_000);
              assertThat(place.isBlockedSampled()).isFalse();
            });
  }

  @Test
  void aWaitWithoutAStackGoesWhereTheLastOneWent() {
    class Lock {}
    adapter.count(waitAt(site, Lock.class, 100, TIMER, BLOCK, SELL));
    adapter.count(waitAt(site, Lock.class, 20, TIMER, BLOCK, BUY));
    adapter.count(new BlockWait(site, Lock.class, 3, null));

    assertThat(blockedNanosAt(Lock.class.getName()))
        .containsOnly(entry(Frames.locationOf(SELL), 100L), entry(Frames.locationOf(BUY), 23L));
  }

  @Test
  void aWaitAtABlockThatNeverHadAStackGoesToOther() {
    class Lock {}
    adapter.count(waitAt(site, Lock.class, 100, TIMER, BLOCK, SELL));
    adapter.count(new BlockWait(register(jdk("java.io.Writer", "append")), Lock.class, 3, null));

    assertThat(blockedNanosAt(Lock.class.getName())).containsEntry(Location.OTHER, 3L);
  }

  @Test
  void theWaitsOfTheAgentAndOfTheJdkAloneAreDropped() {
    class Lock {}
    adapter.count(waitAt(site, Lock.class, 100, TIMER, BLOCK));
    adapter.count(waitAt(site, Lock.class, 100, TIMER, BLOCK, agent("agent.internal.Any"), SELL));
    adapter.count(new BlockWait(site, Lock.class, 3, null));

    assertThat(sitesOf(Lock.class.getName())).isEmpty();
  }

  @Test
  void plainObjectsAndClassLocksAreNamedAfterTheClassThatLocksThem() {
    StackTraceElement block = jdk("java.util.Timer", "cancel");
    int timer = register(block);
    adapter.count(waitAt(timer, Object.class, 100, TIMER, block, SELL));
    adapter.count(waitAt(timer, Class.class, 20, TIMER, block, SELL));

    assertThat(blockedNanosAt("java.util.Timer").values()).containsExactly(100L);
    assertThat(blockedNanosAt("java.util.Timer.class").values()).containsExactly(20L);
  }

  private static BlockWait waitAt(
      int site, Class<?> type, long nanos, StackTraceElement... frames) {
    Throwable taken = new Throwable();
    taken.setStackTrace(frames);
    return new BlockWait(site, type, nanos, taken);
  }
}
