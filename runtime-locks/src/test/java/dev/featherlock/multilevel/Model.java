package dev.featherlock.multilevel;

import static dev.featherlock.multilevel.LockMode.IS;
import static dev.featherlock.multilevel.LockMode.IX;
import static dev.featherlock.multilevel.LockMode.S;
import static dev.featherlock.multilevel.LockMode.SIX;
import static dev.featherlock.multilevel.LockMode.X;

import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** The textbook rules, over a plain list of holds. It shares no code with the lock. */
final class Model {
  record Held(int thread, int node, LockMode mode) {}

  private static final List<String> MATRIX = List.of("yyyy-", "yy---", "y-y--", "y----", "-----");
  static final List<LockMode> ORDER = List.of(IS, IX, S, SIX, X);

  final List<Held> holds = new ArrayList<>();
  private final int[] parents;

  /** Takes each node's parent, or -1 for the root. */
  Model(int... parents) {
    this.parents = parents.clone();
  }

  static boolean compatible(LockMode one, LockMode other) {
    return MATRIX.get(ORDER.indexOf(one)).charAt(ORDER.indexOf(other)) == 'y';
  }

  boolean admits(Held wanted) {
    return holds.stream()
        .filter(held -> held.thread() != wanted.thread())
        .flatMap(this::withIntentions)
        .allMatch(
            a ->
                withIntentions(wanted)
                    .allMatch(b -> a.node() != b.node() || compatible(a.mode(), b.mode())));
  }

  /** Returns the number of threads that hold IS, IX, S or X, also as a half of SIX. */
  long holders(int node, LockMode mode) {
    return holds.stream()
        .flatMap(this::withIntentions)
        .filter(
            h ->
                h.node() == node
                    && (h.mode() == mode || (h.mode() == SIX && (mode == S || mode == IX))))
        .map(Held::thread)
        .distinct()
        .count();
  }

  private Stream<Held> withIntentions(Held held) {
    LockMode intention = held.mode() == IS || held.mode() == S ? IS : IX;
    return Stream.concat(
        Stream.of(held),
        IntStream.iterate(parents[held.node()], node -> node >= 0, node -> parents[node])
            .mapToObj(node -> new Held(held.thread(), node, intention)));
  }
}
