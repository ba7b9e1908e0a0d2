package dev.featherlock.agent.internal.profile;

import dev.featherlock.runtime.internal.snapshot.SiteCounts.Location;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * The sampled stacks of waiters and holders, each with the time that it stands for. A stack lists
 * its methods from the outermost.
 */
public record Stacks(Map<Key, Map<List<String>, Long>> nanos) {
  public static final Stacks NONE = new Stacks(Map.of());

  /**
   * Says whose stacks they are. It has its own {@code equals} and {@code hashCode}, because linking
   * a record's generated ones would delay sampling by 0.1 s.
   */
  public record Key(String label, Location location, boolean ofHolders) {
    @Override
    public boolean equals(@Nullable Object other) {
      return other instanceof Key key && parts().equals(key.parts());
    }

    @Override
    public int hashCode() {
      return parts().hashCode();
    }

    private List<@Nullable Object> parts() {
      return Arrays.asList(
          label,
          location.className(),
          location.methodName(),
          location.line(),
          location.field(),
          ofHolders);
    }
  }

  public Map<List<String>, Long> of(Key key) {
    return nanos.getOrDefault(key, Map.of());
  }

  /** Returns the time that has been added since an earlier reading. */
  public Stacks since(Stacks earlier) {
    Map<Key, Map<List<String>, Long>> added = new HashMap<>();
    nanos.forEach(
        (key, stacks) ->
            stacks.forEach(
                (stack, now) -> {
                  long more = now - earlier.of(key).getOrDefault(stack, 0L);
                  if (more > 0) {
                    added.computeIfAbsent(key, unused -> new HashMap<>()).put(stack, more);
                  }
                }));
    return new Stacks(added);
  }
}
