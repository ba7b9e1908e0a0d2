package dev.featherlock.runtime.internal.algorithm;

import dev.featherlock.runtime.internal.config.Settings;
import dev.featherlock.runtime.internal.events.Events;
import dev.featherlock.runtime.internal.events.LockListener;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** The algorithms by name. Adding one takes its class and two lines here. */
public final class Algorithms {
  private static final List<String> NAMES =
      List.of(Settings.ADAPTIVE, "reservation", "asymmetric", "to-lock", "thin", "tasuki", "bacon");

  private static final Map<String, LockAlgorithm> MADE = new HashMap<>();

  private Algorithms() {}

  public static List<String> names() {
    return NAMES;
  }

  /** Returns the one instance of an algorithm. The classes of the others need not be there. */
  public static synchronized LockAlgorithm named(String name) {
    LockAlgorithm algorithm = MADE.get(name);
    if (algorithm == null) {
      algorithm = (LockAlgorithm) make(name, Events.LISTENER);
      MADE.put(name, algorithm);
    }
    return algorithm;
  }

  /** Returns an Object, or a verifier would load every class in order to check its type. */
  private static Object make(String name, LockListener listener) {
    return switch (name) {
      case Settings.ADAPTIVE -> new AdaptiveLock(listener);
      case "reservation" -> new ReservationLock(listener);
      case "asymmetric" -> new AsymmetricLock(listener);
      case "to-lock" -> new TentativeOwnershipLock(listener);
      case "thin" -> new ThinLock(listener);
      case "tasuki" -> new TasukiLock(listener);
      case "bacon" -> new BaconLock(listener);
      default -> throw new IllegalArgumentException("No algorithm is called " + name);
    };
  }
}
