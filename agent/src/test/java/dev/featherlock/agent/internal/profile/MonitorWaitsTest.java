package dev.featherlock.agent.internal.profile;

import static dev.featherlock.agent.internal.profile.Fixtures.application;
import static dev.featherlock.agent.internal.profile.Fixtures.blockedNanosAt;
import static dev.featherlock.agent.internal.profile.Fixtures.jdk;
import static dev.featherlock.agent.internal.profile.Fixtures.register;
import static dev.featherlock.agent.internal.profile.Fixtures.sitesOf;
import static dev.featherlock.agent.internal.profile.Fixtures.stack;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.entry;

import dev.featherlock.runtime.internal.snapshot.SiteCounts;
import org.junit.jupiter.api.Test;

class MonitorWaitsTest {
  private static final StackTraceElement PUT = jdk("java.util.Hashtable", "put");
  private static final StackTraceElement SELL = application("sell", 7);

  private final MonitorWaits waits = new MonitorWaits(false);

  @Test
  void aLockIsNamedAfterItsClass() {
    assertThat(MonitorWaits.nameOfLock("shop.Box", PUT)).isEqualTo("shop.Box");
    assertThat(MonitorWaits.nameOfLock("java.lang.Object", SELL)).isEqualTo("java.lang.Object");
  }

  @Test
  void aClassLockAndAPlainObjectOfTheJdkAreNamedAfterTheTopFrame() {
    assertThat(MonitorWaits.nameOfLock("java.lang.Class", SELL)).isEqualTo("shop.Till.class");
    assertThat(MonitorWaits.nameOfLock("java.lang.Object", PUT)).isEqualTo("java.util.Hashtable");
  }

  @Test
  void aLineOfTheApplicationMayGetItsSiteLater() {
    StackTraceElement frame = application("rewrittenLater", 20);
    assertThat(waits.hasSite(frame)).isFalse();
    register(frame);
    assertThat(waits.hasSite(frame)).isTrue();
    assertThat(waits.hasSite(application("rewrittenLater", 21))).isFalse();
  }

  @Test
  void aWaitInTheJdkIsCountedAtTheNearestFrameOfTheApplication() {
    assertThat(waits.count("InTheJdk", stack(PUT, SELL, application("main", 1)), 500, false))
        .isTrue();
    assertThat(blockedNanosAt("InTheJdk")).containsOnly(entry(Frames.locationOf(SELL), 500L));
  }

  @Test
  void onlySampledTimeIsMarkedAsAnEstimate() {
    waits.count("PartlySampled", stack(PUT, SELL), 500, false);
    waits.count("PartlySampled", stack(PUT, SELL), 70, true);

    assertThat(blockedNanosAt("PartlySampled").values()).containsExactly(570L);
    assertThat(sitesOf("PartlySampled")).map(SiteCounts::sampledBlockedNanos).containsExactly(70L);
  }

  @Test
  void aWaitAtASiteIsLeftToThatSite() {
    StackTraceElement frame = application("timesItself", 30);
    register(frame);
    assertThat(waits.count("AtASite", stack(frame), 500, true)).isTrue();
    assertThat(sitesOf("AtASite")).isEmpty();
  }

  @Test
  void afterAnAttachAWaitIsNotCountedBeforeItsMethodHasReportedTheEntry() {
    StackTraceElement frame = application("stillSynchronized", 40);
    register(frame);
    assertThat(new MonitorWaits(true).count("Unreported", stack(frame), 500, true)).isFalse();
    assertThat(sitesOf("Unreported")).isEmpty();
  }
}
