package dev.featherlock.it.edges;

import java.util.List;
import java.util.stream.Stream;

/** The values of the agent's option that choose a lock. */
final class Algorithms {
  static final List<String> PAPERS =
      List.of("reservation", "asymmetric", "to-lock", "thin", "tasuki", "bacon");

  private Algorithms() {}

  static List<String> all() {
    return Stream.concat(Stream.of("adaptive"), PAPERS.stream()).toList();
  }
}
