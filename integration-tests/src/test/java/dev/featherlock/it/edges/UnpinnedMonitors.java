package dev.featherlock.it.edges;

import dev.featherlock.it.edges.FaultScenarios.Scenario;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;

/** Plays the scenarios on virtual threads, and prints each monitor that was entered unpinned. */
final class UnpinnedMonitors {
  private UnpinnedMonitors() {}

  public static void main(String[] args) throws Throwable {
    for (Map.Entry<String, Scenario> scenario : FaultScenarios.all().entrySet()) {
      // The victims of these two are platform threads.
      if (!List.of("watchdog", "unparker").contains(scenario.getKey())) {
        for (Object lock : List.of(new Subject.WithFields(), new Object())) {
          scenario.getValue().play(new FaultScenarios(Party.virtual(), Internals.takenOver(lock)));
        }
      }
    }
    List<String> points = Files.readAllLines(Path.of(args[0]));
    for (int point = 0; point < points.size(); point++) {
      if (Faults.UNPINNED[point]) {
        System.out.println(points.get(point));
      }
    }
  }
}
