package dev.featherlock.agent.internal.profile;

import static dev.featherlock.agent.internal.profile.Fixtures.application;
import static dev.featherlock.agent.internal.profile.Fixtures.blockedNanosAt;
import static dev.featherlock.agent.internal.profile.Fixtures.stack;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.entry;
import static org.assertj.core.api.Assertions.tuple;

import dev.featherlock.runtime.internal.metrics.Export;
import dev.featherlock.runtime.internal.profile.Gap;
import dev.featherlock.runtime.internal.profile.Profile;
import dev.featherlock.runtime.internal.profile.StackSamples;
import dev.featherlock.runtime.internal.snapshot.Blocked;
import dev.featherlock.runtime.internal.snapshot.Sample;
import dev.featherlock.runtime.internal.snapshot.SiteCounts.Location;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.concurrent.TimeUnit;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;

/** The sampling loop runs on the test's own thread, and ends when a source stops it. */
@Timeout(value = 60, threadMode = Timeout.ThreadMode.SEPARATE_THREAD)
class SamplingThreadTest {
  private static final Location PLACE = new Location("shop.Pool", "borrow", 5);

  private final List<String> calls = new ArrayList<>();
  private final FakeSource source = new FakeSource();
  private final SamplingThread sampler = new SamplingThread(List.of(source));

  /** A source that notes each call, and does at each poll whatever the test has set. */
  private final class FakeSource implements WaitSource {
    Runnable atPoll = () -> {};
    List<Blocked> blocked = List.of();

    @Override
    public void prepare() {
      calls.add("prepare");
    }

    @Override
    public void maintain() {
      calls.add("maintain");
    }

    @Override
    public List<Blocked> poll() {
      calls.add("poll");
      atPoll.run();
      return blocked;
    }

    @Override
    public void flush() {
      calls.add("flush");
    }

    @Override
    public void stop() {
      calls.add("stop");
    }
  }

  @BeforeEach
  void discardTheSamplesOfOtherTests() {
    List<Sample> unused = StackSamples.collect();
  }

  /** Nothing but the adapter knows of this pool, and yet its wait is in what every output reads. */
  @Test
  void aNewSourceOfWaitsIsOneAdapter() {
    WaitSource pool =
        new WaitSource() {
          @Override
          public List<Blocked> poll() {
            Profile.WAITS.recordObserved("Pool", PLACE, 900, false, stack(application("sell", 7)));
            return List.of();
          }
        };
    SamplingThread withPool = new SamplingThread(List.of(pool));
    withPool.catchUp();

    assertThat(blockedNanosAt("Pool")).containsOnly(entry(PLACE, 900L));
    assertThat(Export.blocked("Pool").stream().mapToLong(bucket -> bucket[2]).sum()).isEqualTo(900);
    assertThat(withPool.stacks.read().of(new Stacks.Key("Pool", PLACE, false)))
        .containsOnly(entry(List.of("shop.Till.sell"), 900L));
  }

  @Test
  void theThreadsThatASourceSeesBlockedAreInTheStallsAndTheGauges() {
    source.blocked =
        List.of(new Blocked("Pool", 1, new Thread("client"), System.nanoTime(), 0, false));

    assertThat(sampler.stalls())
        .map(Stall::label, stall -> stall.waiters().get(0).name())
        .containsExactly(tuple("Pool", "client"));
    assertThat(sampler.blockedThreads())
        .hasEntrySatisfying("Pool", gauge -> assertThat(gauge.threads()).isEqualTo(1));
  }

  @Test
  void aSourceIsPreparedOnceAndThenPolledUntilTheThreadIsStopped() throws InterruptedException {
    source.atPoll =
        () -> {
          if (Collections.frequency(calls, "poll") == 2) {
            sampler.stop();
          }
        };
    assertThat(sampler.awaitPrepared(0)).isFalse();
    sampler.run(System.nanoTime(), () -> calls.add("warn"));

    assertThat(sampler.awaitPrepared(0)).isTrue();
    assertThat(String.join(" ", calls))
        .isEqualTo("warn maintain prepare warn maintain poll warn maintain poll stop");
  }

  @Test
  void catchingUpFlushesEverySourceBeforeItPollsAny() {
    new SamplingThread(List.of(source, new FakeSource())).catchUp();
    assertThat(calls).containsExactly("flush", "flush", "poll", "poll");
  }

  @Test
  void theLoopCanBeRunAgainAfterASourceHasThrown() {
    source.atPoll =
        () -> {
          throw new IllegalStateException("broken");
        };
    assertThatThrownBy(() -> sampler.run(System.nanoTime(), () -> {})).hasMessage("broken");

    source.atPoll = sampler::stop;
    calls.clear();
    sampler.run(System.nanoTime(), () -> {});
    assertThat(calls).endsWith("poll", "stop");
  }

  /** A gap cannot be cleared, so this is the only unit test that may record this one. */
  @Test
  void aLateFirstRoundIsAGapButAThreadThatWasNeverDueIsNot() {
    sampler.checkPunctuality();
    assertThat(Gap.SAMPLER.reason()).isNull();

    source.atPoll = sampler::stop;
    sampler.run(System.nanoTime() - TimeUnit.MINUTES.toNanos(1), () -> {});
    assertThat(Gap.SAMPLER.reason()).isEqualTo("its thread was more than 5 s late");
  }
}
