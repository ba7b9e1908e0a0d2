package dev.featherlock.instrumentation.internal.eligibility;

import static org.assertj.core.api.Assertions.assertThat;

import dev.featherlock.instrumentation.internal.classfile.JdkClasses;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class EligibilityTest {
  private static final JdkClasses JDK = new JdkClasses();
  private static final String OBJECT = "java/lang/Object";

  private final Eligibility eligibility = new Eligibility(JDK, Scope.ALL, Storage.AUTO, false);

  @Test
  void plainClassesAndObjectItselfAreTakenOver() {
    assertThat(eligibility.ofInstances(extending(OBJECT, app(Trait.LOCK_FIELDS))))
        .isEqualTo(new Verdict(true, "lock state in injected fields"));
    Verdict inTable = new Verdict(true, "lock state in the side table");
    assertThat(eligibility.ofInstances(extending(OBJECT, app()))).isEqualTo(inTable);
    assertThat(eligibility.ofInstances(extending(OBJECT))).isEqualTo(inTable);
    assertThat(eligibility.ofClassLock(app())).isEqualTo(inTable);
  }

  @ParameterizedTest
  @CsvSource({
    "OPAQUE, is an array or a hidden class",
    "INSTANCES_REACH_NATIVE_CODE, is passed to native code",
    "SYNCHRONIZED_INSTANCE_METHOD, has a synchronized method that was not rewritten"
  })
  void whatKeepsAClassWithTheJvmKeepsItsSubclasses(Trait trait, String why) {
    assertStays(eligibility.ofInstances(extending(OBJECT, app(trait))), "it " + why);
    ClassFacts subclass = new ClassFacts("app.Sub", Set.of(Trait.LOCK_FIELDS));
    assertStays(
        eligibility.ofInstances(extending(OBJECT, subclass, app(trait))),
        "its superclass app.Thing " + why);
  }

  @ParameterizedTest
  @CsvSource({
    "java/lang/Thread, java.lang.Thread belongs to the JDK and does locking",
    "java/lang/RuntimeException, java.lang.Throwable belongs to the JDK and does locking",
    "java/util/Properties, java.util.Hashtable belongs to the JDK and does locking",
    "java/io/StringWriter, java.io.Writer belongs to the JDK and does locking",
    "java/lang/AbstractStringBuilder, java.lang.AbstractStringBuilder is internal",
    "java/util/ArrayList, java.util.ArrayList belongs to the JDK and would copy the lock"
  })
  void theRunningJdksBytecodeDecidesForItsSubclasses(String parent, String why) {
    assertStays(
        eligibility.ofInstances(extending(parent, app(Trait.LOCK_FIELDS))),
        "its superclass " + why);
  }

  @Test
  void aHarmlessJdkClassStaysButItsSubclassesNeedNot() {
    assertStays(
        eligibility.ofInstances(extending("java/util/ArrayList")), "it is a class of the JDK");
    assertThat(eligibility.ofInstances(extending("java/util/ArrayList", app())).takenOver())
        .isTrue();
  }

  @ParameterizedTest
  @CsvSource({
    "CLASS_REACHES_NATIVE_CODE, it is passed to native code",
    "SYNCHRONIZED_STATIC_METHOD, it has a static synchronized method"
  })
  void staticMethodsDecideForTheClassLockAlone(Trait trait, String why) {
    assertStays(eligibility.ofClassLock(app(trait)), why);
    assertThat(eligibility.ofInstances(extending(OBJECT, app(trait))).takenOver()).isTrue();
  }

  @Test
  void eachOptionThatLeavesAClassOutIsNamed() {
    Scope without = new Scope(List.of(), List.of("app.*"));
    assertBothStay(new Eligibility(JDK, without, Storage.AUTO, false), "left out by the include");
    assertBothStay(new Eligibility(JDK, Scope.ALL, Storage.AUTO, true), "the agent only observes");
    assertBothStay(new Eligibility(JDK, Scope.ALL, Storage.FIELDS, false), "it has no injected");
  }

  @ParameterizedTest
  @CsvSource({
    "[I, true",
    "java/lang/String, true",
    "java/lang/Thread, true",
    "java/lang/Error, true",
    "java/lang/Object, false",
    "java/lang/Class, false",
    "java/util/ArrayList, false",
    "java/util/List, false",
    "app/Thing, false"
  })
  void aBlockIsLeftAloneOnlyIfNoSubclassCanBeTakenOver(String type, boolean alwaysJvm) {
    assertThat(eligibility.isAlwaysJvm(type)).isEqualTo(alwaysJvm);
    if (alwaysJvm && !type.startsWith("[")) {
      assertThat(eligibility.ofInstances(extending(type, app())).takenOver()).isFalse();
    }
  }

  private static void assertBothStay(Eligibility eligibility, String why) {
    assertStays(eligibility.ofInstances(extending(OBJECT, app())), why);
    assertStays(eligibility.ofClassLock(app()), why);
  }

  private static void assertStays(Verdict verdict, String why) {
    assertThat(verdict.takenOver()).as(verdict.reason()).isFalse();
    assertThat(verdict.reason()).startsWith(why);
  }

  private static ClassFacts app(Trait... traits) {
    return new ClassFacts("app.Thing", Set.of(traits));
  }

  private static List<ClassFacts> extending(String jdkClass, ClassFacts... below) {
    List<ClassFacts> hierarchy = new ArrayList<>(List.of(below));
    for (String name = jdkClass; name != null; name = JDK.outline(name).superName()) {
      hierarchy.add(ClassFacts.ofJdk(JDK.outline(name)));
    }
    return hierarchy;
  }
}
