package dev.featherlock.agent.internal.profile;

import dev.featherlock.runtime.internal.profile.StackSamples;
import dev.featherlock.runtime.internal.snapshot.Sample;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;

/** Adds up the runtime's samples by stack, in bounded memory. */
final class StackTotals {
  /**
   * A stack takes about a kilobyte. Once there are this many, each place keeps only its first few,
   * and further stacks are dropped.
   */
  private static final int SHARED_STACKS = 4096;

  private static final int OWN_STACKS = 2;
  private static final int MAX_STACKS = 2 * SHARED_STACKS;

  private final Map<Stacks.Key, Map<List<String>, Long>> nanos = new HashMap<>();
  private final Map<String, String> names = new HashMap<>();
  private int size;

  synchronized void collect() {
    for (Sample sample : StackSamples.collect()) {
      StackTraceElement[] frames =
          sample.stack() instanceof Throwable taken
              ? taken.getStackTrace()
              : (StackTraceElement[]) sample.stack();
      List<String> stack = new ArrayList<>();
      for (StackTraceElement frame : Frames.visible(frames)) {
        stack.add(frame.getClassName() + "." + frame.getMethodName());
      }
      Collections.reverse(stack);
      add(
          new Stacks.Key(sample.label(), sample.location(), sample.ofHolder()),
          stack,
          sample.nanos());
    }
  }

  synchronized Stacks read() {
    collect();
    Map<Stacks.Key, Map<List<String>, Long>> copy = new HashMap<>();
    nanos.forEach((key, stacks) -> copy.put(key, new HashMap<>(stacks)));
    return new Stacks(copy);
  }

  private void add(Stacks.Key key, List<String> stack, long time) {
    nanos.putIfAbsent(key, new HashMap<>());
    Map<List<String>, Long> stacks = Objects.requireNonNull(nanos.get(key));
    Long sum = stacks.get(stack);
    if (sum != null) {
      stacks.put(stack, sum + time);
    } else if (size < (stacks.size() < OWN_STACKS ? MAX_STACKS : SHARED_STACKS)) {
      size++;
      List<String> shared = new ArrayList<>();
      for (String name : stack) {
        shared.add(Objects.requireNonNullElse(names.putIfAbsent(name, name), name));
      }
      stacks.put(List.copyOf(shared), time);
    }
  }
}
