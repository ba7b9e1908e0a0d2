package dev.featherlock.agent;

import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.classes;
import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.noClasses;
import static com.tngtech.archunit.library.dependencies.SlicesRuleDefinition.slices;
import static org.assertj.core.api.Assertions.assertThat;

import com.tngtech.archunit.core.domain.JavaClass;
import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.domain.JavaModifier;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import dev.featherlock.agent.internal.launch.Launcher;
import dev.featherlock.instrumentation.internal.weave.Weaver;
import dev.featherlock.micrometer.FeatherlockMetrics;
import dev.featherlock.multilevel.MultiLevelLock;
import java.io.IOException;
import java.io.InputStream;
import java.nio.charset.StandardCharsets;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The direction of dependencies. It is here because the agent sees every published module. */
class ArchitectureTest {
  private static final String MULTILEVEL = "dev.featherlock.multilevel..";
  private static final String RUNTIME = "dev.featherlock.runtime..";
  private static final String INSTRUMENTATION = "dev.featherlock.instrumentation..";
  private static final String BINDER = "dev.featherlock.micrometer..";
  private static final String LAUNCHER = "dev.featherlock.agent.internal.launch..";

  private static final JavaClasses PRODUCT =
      new ClassFileImporter()
          .importUrls(
              Stream.of(
                      MultiLevelLock.class, Weaver.class, FeatherlockMetrics.class, Launcher.class)
                  .map(type -> type.getProtectionDomain().getCodeSource().getLocation())
                  .toList());

  @Test
  void theRuntimeNeedsOnlyTheJdk() {
    mayUse(RUNTIME);
  }

  @Test
  void multiLevelLocksNeedOnlyTheJdksPublicApi() {
    mayUse(MULTILEVEL);
    noClasses()
        .that()
        .resideInAPackage(MULTILEVEL)
        .should()
        .dependOnClassesThat()
        .resideInAPackage("jdk.internal..")
        .check(PRODUCT);
  }

  @Test
  void instrumentationNeedsOnlyTheRuntimeAndAsm() {
    mayUse(INSTRUMENTATION, RUNTIME, "org.objectweb.asm..");
  }

  /** An application's loader has the binder, and perhaps another version's runtime or none. */
  @Test
  void theBinderNeedsNoInternalsOfAnotherModule() {
    mayUse(BINDER, MULTILEVEL, "io.micrometer..");
  }

  /** The system class loader finds nothing else in the jar. */
  @Test
  void theLauncherNeedsOnlyTheJdk() {
    mayUse(LAUNCHER);
  }

  /** Each row is a package of the runtime, and all the others that it may use. */
  @ParameterizedTest
  @CsvSource({
    "config,",
    "accounting,",
    "vm, config",
    "policy, accounting vm",
    "storage, config vm policy",
    "parking, vm storage",
    "events, config vm storage",
    "algorithm, config vm policy storage parking events",
    "monitor, config vm policy storage parking events algorithm",
    "snapshot,",
    "profile, config accounting vm storage events snapshot",
    "metrics, config snapshot profile",
    "probe, policy storage events algorithm monitor profile"
  })
  void theRuntimeHasLayers(String layer, String below) {
    String internal = "dev.featherlock.runtime.internal.";
    mayUse(
        internal + layer,
        Stream.of(below == null ? new String[0] : below.split(" ", -1))
            .map(internal::concat)
            .toArray(String[]::new));
  }

  @Test
  void thePolicyCannotTouchALockWord() {
    noClasses()
        .that()
        .resideInAPackage("..runtime.internal.policy")
        .should()
        .dependOnClassesThat()
        .haveNameMatching(".*\\.(Unsafe|Memory|OwnerStores)")
        .check(PRODUCT);
  }

  @Test
  void onlyTheRecorderAddsBlockedTime() {
    noClasses()
        .that()
        .doNotHaveSimpleName("WaitRecorder")
        .should()
        .callMethod(
            "dev.featherlock.runtime.internal.profile.SiteCounters",
            "addBlocked",
            long.class.getName())
        .check(PRODUCT);
  }

  @Test
  void packagesDependOneWay() {
    slices().matching("dev.featherlock.(**)").should().beFreeOfCycles().check(PRODUCT);
  }

  @Test
  void thePublicApiIsThisAndNoMore() {
    assertThat(PRODUCT)
        .filteredOn(type -> type.getModifiers().contains(JavaModifier.PUBLIC))
        .filteredOn(type -> !type.getName().contains(".internal."))
        .map(JavaClass::getSimpleName)
        .containsExactlyInAnyOrder(
            "MultiLevelLock",
            "Hold",
            "LockMode",
            "LockStatistics",
            "DeadlockException",
            "FeatherlockMetrics",
            "MultiLevelLockMetrics");
  }

  /** Linking one runs much of java.lang.invoke, perhaps in a class loader or on a full stack. */
  @Test
  void theLockPathHasNoLambda() {
    assertThat(PRODUCT)
        .filteredOn(
            type ->
                type.getPackageName()
                    .matches(".*\\.runtime\\.internal\\.(?!metrics|profile|snapshot).*"))
        .isNotEmpty()
        .allSatisfy(ArchitectureTest::assertNoLambda);
  }

  private static void assertNoLambda(JavaClass type) throws IOException {
    try (InputStream in =
        ClassLoader.getSystemResourceAsStream(type.getName().replace('.', '/') + ".class")) {
      String classFile = new String(in.readAllBytes(), StandardCharsets.ISO_8859_1);
      assertThat(classFile.contains("java/lang/invoke/LambdaMetafactory"))
          .as("%s has a lambda", type.getName())
          .isFalse();
    }
  }

  /** Checks that a part uses nothing but itself, the JDK, nullness annotations and these. */
  private static void mayUse(String part, String... others) {
    classes()
        .that()
        .resideInAPackage(part)
        .should()
        .onlyDependOnClassesThat(
            JavaClass.Predicates.resideInAnyPackage(
                    part, "java..", "jdk..", "com.sun.management..", "org.jspecify..")
                .or(JavaClass.Predicates.resideInAnyPackage(others)))
        .check(PRODUCT);
  }
}
