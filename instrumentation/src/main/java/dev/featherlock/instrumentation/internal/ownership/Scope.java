package dev.featherlock.instrumentation.internal.ownership;

import java.util.List;

/**
 * The classes that the user lets the agent take over. In a pattern {@code *} matches any run of
 * characters, dots too, and {@code ?} any one.
 *
 * @param include empty for all classes
 */
public record Scope(List<String> include, List<String> exclude) {
  public static final Scope ALL = new Scope(List.of(), List.of());

  /** Whether the class with this binary name is included and not excluded. */
  public boolean contains(String className) {
    return (include.isEmpty() || matchesAny(include, className)) && !matchesAny(exclude, className);
  }

  private static boolean matchesAny(List<String> patterns, String name) {
    for (String pattern : patterns) {
      if (matches(pattern, name)) {
        return true;
      }
    }
    return false;
  }

  /** Backtracks to the last star only, so no pattern takes more than quadratic time. */
  private static boolean matches(String pattern, String name) {
    int p = 0;
    int star = -1;
    int resume = 0;
    for (int n = 0; n < name.length(); ) {
      char wanted = p < pattern.length() ? pattern.charAt(p) : 0;
      if (wanted == '*') {
        star = p++;
        resume = n;
      } else if (wanted == '?' || wanted == name.charAt(n)) {
        p++;
        n++;
      } else if (star >= 0) {
        p = star + 1;
        n = ++resume;
      } else {
        return false;
      }
    }
    while (p < pattern.length() && pattern.charAt(p) == '*') {
      p++;
    }
    return p == pattern.length();
  }
}
