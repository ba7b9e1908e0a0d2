package dev.featherlock.runtime.internal.algorithm;

import dev.featherlock.runtime.internal.config.Settings;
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

  /** The one instance of an algorithm. The classes of the others need not be there. */
  public static synchronized LockAlgorithm named(String name) {
    LockAlgorithm algorithm = MADE.get(name);
    if (algorithm == null) {
      algorithm = (LockAlgorithm) make(name, new Transitions());
      MADE.put(name, algorithm);
    }
    return algorithm;
  }

  /** Returns an Object, or a verifier would load every class in order to check its type. */
  private static Object make(String name, Transitions metered) {
    return switch (name) {
      case Settings.ADAPTIVE -> new AdaptiveLock(metered);
      case "reservation" -> new ReservationLock(metered);
      case "asymmetric" -> new AsymmetricLock(metered);
      case "to-lock" -> new TentativeOwnershipLock(metered);
      case "thin" -> new ThinLock(metered);
      case "tasuki" -> new TasukiLock(metered);
      case "bacon" -> new BaconLock(metered);
      default -> throw new IllegalArgumentException("No algorithm is called " + name);
    };
  }
}
