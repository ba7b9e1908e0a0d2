package dev.featherlock.agent.internal.profile;

import static dev.featherlock.agent.internal.profile.Fixtures.agent;
import static dev.featherlock.agent.internal.profile.Fixtures.application;
import static dev.featherlock.agent.internal.profile.Fixtures.jdk;
import static dev.featherlock.agent.internal.profile.Fixtures.stack;
import static org.assertj.core.api.Assertions.assertThat;

import dev.featherlock.instrumentation.internal.classfile.JdkClasses;
import dev.featherlock.runtime.internal.profile.Profile;
import dev.featherlock.runtime.internal.snapshot.SiteCounts.Location;
import java.util.Arrays;
import java.util.List;
import org.junit.jupiter.api.Test;

class FramesTest {
  private static final StackTraceElement SELL = application("sell", 7);
  private static final StackTraceElement MAIN = application("main", 3);
  private static final StackTraceElement PUT = jdk("java.util.Hashtable", "put");
  private static final StackTraceElement PARK = jdk("jdk.internal.misc.Unsafe", "park");
  private static final StackTraceElement RUNTIME = agent("runtime.internal.monitor.SlowPath");
  private static final StackTraceElement AGENT = agent("agent.internal.report.Reporter");

  @Test
  void aFrameBelongsToTheJdkByItsModuleAndNotByItsPackage() {
    assertThat(Frames.isJdk(PUT)).isTrue();
    assertThat(Frames.isJdk(new StackTraceElement("javax.shop.Till", "sell", null, 1))).isFalse();
    assertThat(
            Frames.isJdk(new StackTraceElement("app", "shop", null, "shop.Till", "sell", null, 1)))
        .isFalse();
  }

  @Test
  void theAgentsFramesAreThoseOfItsInternalPackages() {
    assertThat(List.of(RUNTIME, AGENT, agent("instrumentation.internal.weave.Weaver")))
        .allMatch(Frames::isAgents);
    assertThat(List.of(SELL, PUT, agent("multilevel.MultiLevelLock"))).noneMatch(Frames::isAgents);
  }

  /** The prefixes are strings, which a refactoring tool would not rename. */
  @Test
  void theAgentsRealClassesAreRecognised() {
    assertThat(List.of(Frames.class, Profile.class, JdkClasses.class))
        .allMatch(type -> Frames.isAgents(new StackTraceElement(type.getName(), "run", null, 1)));
  }

  @Test
  void theNearestApplicationFrameIsFoundFromAnyDepth() {
    StackTraceElement[] stack = stack(PUT, RUNTIME, SELL, PUT, MAIN, PUT);
    assertThat(Frames.nearestApplication(stack, -1)).isEqualTo(2);
    assertThat(Frames.nearestApplication(stack, 3)).isEqualTo(4);
    assertThat(Frames.nearestApplication(stack, 5)).isEqualTo(-1);
  }

  @Test
  void aWaitInOrAboveTheApplicationsCodeIsTheApplications() {
    assertThat(Frames.waitsForTheApplication(stack(SELL, MAIN))).isTrue();
    assertThat(Frames.waitsForTheApplication(stack(PUT, SELL))).isTrue();
    assertThat(Frames.waitsForTheApplication(stack(PUT, SELL, RUNTIME, MAIN))).isTrue();
  }

  @Test
  void aWaitOfTheJdkOrOfTheAgentIsNot() {
    assertThat(Frames.waitsForTheApplication(stack())).isFalse();
    assertThat(Frames.waitsForTheApplication(stack(PUT))).isFalse();
    assertThat(Frames.waitsForTheApplication(stack(PUT, RUNTIME, SELL))).isFalse();
    assertThat(Frames.waitsForTheApplication(stack(PUT, SELL, AGENT))).isFalse();
  }

  @Test
  void aThreadThatReturnsFromObjectWaitIsNotCounted() {
    assertThat(Frames.waitsForTheApplication(stack(jdk("java.lang.Object", "wait"), SELL)))
        .isFalse();
  }

  @Test
  void aFrameWithoutALineNumberIsOnLineZero() {
    assertThat(Frames.locationOf(SELL)).isEqualTo(new Location("shop.Till", "sell", 7));
    assertThat(Frames.locationOf(application("sell", -2)).line()).isZero();
  }

  @Test
  void theAgentAndWhatItCalledAreHidden() {
    assertThat(Frames.visible(stack(PARK, RUNTIME, PUT, SELL))).containsExactly(PUT, SELL);
    assertThat(Frames.visible(stack(PARK, SELL, RUNTIME, MAIN))).containsExactly(PARK, SELL, MAIN);
  }

  @Test
  void theClassesOfLambdasAreHidden() {
    StackTraceElement lambda = new StackTraceElement("shop.Till$$Lambda/0x01", "run", null, -1);
    assertThat(Frames.visible(stack(SELL, lambda, MAIN))).containsExactly(SELL, MAIN);
  }

  @Test
  void aDeepStackKeepsItsTop() {
    StackTraceElement[] deep = new StackTraceElement[2 * Frames.MAX_DEPTH];
    Arrays.setAll(deep, line -> application("recurse", line));
    assertThat(Frames.visible(deep)).containsExactly(Arrays.copyOf(deep, Frames.MAX_DEPTH));
  }
}
