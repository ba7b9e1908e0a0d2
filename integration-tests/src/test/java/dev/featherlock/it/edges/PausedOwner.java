package dev.featherlock.it.edges;

import static dev.featherlock.it.edges.Party.until;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;

/**
 * Stops the owner of a reservation before each call between its check and its store, while a
 * contender takes the lock. The owner must not then come in. Prints each point at which the owner
 * was stopped.
 */
final class PausedOwner {
  private PausedOwner() {}

  public static void main(String[] args) throws Throwable {
    List<String> points = Files.readAllLines(Path.of(args[0]));
    for (int point = 0; point < points.size(); point++) {
      if (points.get(point).startsWith("FeatherlockOwnerStores") && play(point)) {
        System.out.println(points.get(point));
      }
    }
  }

  private static boolean play(int point) throws Throwable {
    Faults.paused = false;
    Faults.pauseAt = point;
    Subject[] subject = new Subject[1];
    Party owner =
        Party.start(
            () -> {
              subject[0] = Internals.takenOver(new Subject.WithFields());
              for (int i = 0; i < 200; i++) {
                subject[0].pass();
              }
              Faults.victim = Thread.currentThread();
              subject[0].pass();
            });
    until("the pause", () -> Faults.paused || owner.isDone());
    subject[0].holding(
        () -> {
          Faults.pauseAt = -1;
          owner.stalled();
        });
    owner.join();
    return Faults.paused;
  }
}
