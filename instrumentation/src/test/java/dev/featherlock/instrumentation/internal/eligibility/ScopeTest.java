package dev.featherlock.instrumentation.internal.eligibility;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import net.jqwik.api.Assume;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.Chars;
import net.jqwik.api.constraints.StringLength;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class ScopeTest {
  @Test
  void everythingIsIncludedUntilSomethingIsNamed() {
    assertThat(Scope.ALL.contains("any.Class")).isTrue();
    assertThat(new Scope(List.of("com.acme.*"), List.of()).contains("any.Class")).isFalse();
  }

  @Test
  void anExclusionBeatsAnInclusion() {
    Scope scope = new Scope(List.of("org.*", "com.acme.*"), List.of("*Test", "*$*"));
    assertThat(scope.contains("com.acme.deep.Bank")).isTrue();
    assertThat(scope.contains("com.acme.BankTest")).isFalse();
    assertThat(scope.contains("com.acme.Bank$Vault")).isFalse();
  }

  @Test
  void manyStarsDoNotTakeExponentialTime() {
    Scope scope = new Scope(List.of("*a".repeat(100) + "b"), List.of());
    assertThat(scope.contains("a".repeat(1_000))).isFalse();
  }

  @ParameterizedTest
  @ValueSource(strings = {"com.acme", "com.acme.", "com.acme..*", "com.acme.**", "com..Outer*"})
  void aPackageIsKnownInEachSpelling(String pattern) {
    Scope scope = new Scope(List.of(), List.of(pattern));
    assertThat(scope.excludes("com.acme.deep.Outer$Inner")).isTrue();
    assertThat(scope.excludes("com.acmeish.Bank")).isFalse();
  }

  @ParameterizedTest
  @ValueSource(strings = {"a.Outer.Inner", "a.Outer$Inner", "a.Outer$Inner.class", "a.Outer.*"})
  void soIsANestedClass(String pattern) {
    Scope scope = new Scope(List.of(), List.of(pattern));
    assertThat(scope.excludes("a.Outer$Inner")).isTrue();
    assertThat(scope.excludes("a.Outer")).isFalse();
  }

  @Test
  void patternsThatMatchNothingAreNamed() {
    assertThat(new Scope(List.of("a", "b"), List.of("a.B", "a.C")).unmatched(List.of("a.B")))
        .containsExactly("include=b has matched no class", "exclude=a.C has matched no class");
  }

  @Property(seed = "1", tries = 2_000)
  void aPatternMatchesAsItsRegularExpressionDoes(
      @ForAll @Chars({'a', '.', '*', '?'}) @StringLength(max = 6) String pattern,
      @ForAll @Chars({'a', 'b', '.'}) @StringLength(max = 6) String name) {
    Assume.that(pattern.matches(".*[*?].*") && !pattern.contains("..") && !pattern.endsWith("."));
    String regex = pattern.replace(".", "\\.").replace("?", ".").replace("*", ".*");
    assertThat(new Scope(List.of(pattern), List.of()).contains(name))
        .isEqualTo(name.matches(regex));
  }
}
