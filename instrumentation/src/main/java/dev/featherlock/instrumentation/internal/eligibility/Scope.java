package dev.featherlock.instrumentation.internal.eligibility;

import java.util.ArrayList;
import java.util.Collection;
import java.util.List;

/**
 * The classes that the user lets the agent take over. In a pattern {@code *} matches any run of
 * characters, dots too, and {@code ?} any one. A dot also matches the {@code $} of a nested class,
 * and a pattern with no wildcard also names a package with all that is below it.
 *
 * @param include empty for all classes
 */
public record Scope(List<String> include, List<String> exclude) {
  public static final Scope ALL = new Scope(List.of(), List.of());

  /** Whether the class with this binary name is included and not excluded. */
  public boolean contains(String className) {
    return (include.isEmpty() || coversAny(include, className)) && !excludes(className);
  }

  /** Whether an exclude pattern matches the class. Its subclasses are then excluded too. */
  public boolean excludes(String className) {
    return coversAny(exclude, className);
  }

  /** Whether a pattern with no wildcard excludes this very type, and not just its package. */
  public boolean excludesByName(String className) {
    for (String pattern : exclude) {
      if (!hasWildcard(pattern) && matches(withoutSuffix(pattern), className)) {
        return true;
      }
    }
    return false;
  }

  /** Whether {@link #excludesByName} may hold for any type. */
  public boolean excludesAnyByName() {
    for (String pattern : exclude) {
      if (!hasWildcard(pattern)) {
        return true;
      }
    }
    return false;
  }

  /** A sentence for each pattern that covers none of these classes. */
  public List<String> unmatched(Collection<String> classNames) {
    List<String> sentences = new ArrayList<>();
    for (String key : List.of("include", "exclude")) {
      for (String pattern : key.equals("include") ? include : exclude) {
        if (classNames.stream().noneMatch(name -> covers(pattern, name))) {
          sentences.add(key + "=" + pattern + " has matched no class");
        }
      }
    }
    return sentences;
  }

  private static boolean coversAny(List<String> patterns, String name) {
    for (String pattern : patterns) {
      if (covers(pattern, name)) {
        return true;
      }
    }
    return false;
  }

  private static boolean covers(String typed, String name) {
    String pattern = withoutSuffix(typed).replace("..", ".*");
    if (pattern.endsWith(".")) {
      return matches(pattern + "*", name);
    }
    return matches(pattern, name)
        || (!hasWildcard(pattern)
            && name.startsWith(pattern)
            && name.startsWith(".", pattern.length()));
  }

  /** Drops a final {@code .class}, which users may copy from a file name or from the report. */
  private static String withoutSuffix(String pattern) {
    return pattern.endsWith(".class") ? pattern.substring(0, pattern.lastIndexOf('.')) : pattern;
  }

  private static boolean hasWildcard(String pattern) {
    return pattern.contains("*") || pattern.contains("?");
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
      } else if (wanted == '?'
          || wanted == name.charAt(n)
          || (wanted == '.' && name.charAt(n) == '$')) {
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
