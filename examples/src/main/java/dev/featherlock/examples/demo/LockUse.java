package dev.featherlock.examples.demo;

import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * How often the instances of one class were locked.
 *
 * @param className the class
 * @param byPath acquisitions by how they were served
 */
record LockUse(String className, Map<String, Long> byPath) {
  private static final Pattern SAMPLE =
      Pattern.compile(
          "(?m)^featherlock_acquisitions_total\\{.*\\bclass=\"(.*?)\".*\\bpath=\"(\\w+)\".*} (\\S+)$");

  /** The classes with any acquisitions on a page of Prometheus metrics, the busiest first. */
  static List<LockUse> parse(String metrics) {
    Map<String, Map<String, Long>> counts = new TreeMap<>();
    for (Matcher sample = SAMPLE.matcher(metrics); sample.find(); ) {
      counts
          .computeIfAbsent(sample.group(1), name -> new TreeMap<>())
          .put(sample.group(2), Math.round(Double.parseDouble(sample.group(3))));
    }
    return counts.entrySet().stream()
        .map(entry -> new LockUse(entry.getKey(), entry.getValue()))
        .filter(use -> use.total() > 0)
        .sorted(Comparator.comparingLong(LockUse::total).reversed())
        .toList();
  }

  long total() {
    return byPath.values().stream().mapToLong(Long::longValue).sum();
  }

  /** The path that served most acquisitions, with its share. */
  String mainPath() {
    Map.Entry<String, Long> most = Collections.max(byPath.entrySet(), Map.Entry.comparingByValue());
    return most.getValue() * 100 / total() + "% " + most.getKey();
  }
}
