package dev.featherlock.agent.internal.report;

import dev.featherlock.agent.internal.options.Printable;
import dev.featherlock.agent.internal.profile.Stacks;
import dev.featherlock.runtime.internal.snapshot.SiteCounts;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;

/**
 * Blocked time by stack. The samples of a place only say how its time is divided; the time itself
 * is the counters', so the stacks add up to the exact total.
 */
final class Flames {
  /** Only this many stacks are kept whole. Those with less time are shortened to their place. */
  private static final int MAX_STACKS = 500;

  private Flames() {}

  /** The frames from the outermost, and last the lock in brackets. */
  record Flame(List<String> frames, long nanos) {}

  private record Part(List<String> stack, List<String> place, long nanos) {}

  /** Returns the stacks, those with the most time first. */
  static List<Flame> of(Report report, boolean holders) {
    List<Part> parts = new ArrayList<>();
    for (LockReport lock : report.locks()) {
      for (SiteCounts site : lock.counts().sites()) {
        Stacks.Key key = new Stacks.Key(lock.name(), site.location(), holders);
        long total = holders ? site.causedNanos() : site.counts().blocked().totalNanos();
        String field = report.fieldOf(site);
        String name = "[" + (field != null ? field : lock.name()) + "]";
        divide(total, report.stacks().of(key), List.of(Words.method(site.location()), name), parts);
      }
    }
    parts.sort(Comparator.comparingLong(part -> -part.nanos()));
    Map<List<String>, Long> merged = new LinkedHashMap<>();
    for (Part part : parts) {
      merged.merge(
          merged.size() < MAX_STACKS ? part.stack() : part.place(), part.nanos(), Long::sum);
    }
    return merged.entrySet().stream()
        .map(each -> new Flame(each.getKey(), each.getValue()))
        .toList();
  }

  /** A line for each stack, with nanoseconds, as flame graph tools read them. */
  static String collapsed(Report report, boolean holders) {
    StringBuilder text = new StringBuilder();
    for (Flame flame : of(report, holders)) {
      text.append(
          flame.frames().stream()
              .map(frame -> Printable.of(frame).replace(';', ':').replace(' ', '_'))
              .collect(Collectors.joining(";", "", " " + flame.nanos() + "\n")));
    }
    return text.toString();
  }

  private static void divide(
      long total, Map<List<String>, Long> samples, List<String> place, List<Part> parts) {
    double sampled = samples.values().stream().mapToDouble(Long::doubleValue).sum();
    long left = total;
    double unplaced = sampled;
    for (Map.Entry<List<String>, Long> sample : samples.entrySet()) {
      long share =
          unplaced <= sample.getValue() ? left : (long) (left * (sample.getValue() / unplaced));
      unplaced -= sample.getValue();
      if (share > 0 && !sample.getKey().isEmpty()) {
        List<String> stack = new ArrayList<>(sample.getKey());
        stack.add(place.get(1));
        parts.add(new Part(stack, place, share));
        left -= share;
      }
    }
    if (left > 0) {
      parts.add(new Part(place, place, left));
    }
  }
}
