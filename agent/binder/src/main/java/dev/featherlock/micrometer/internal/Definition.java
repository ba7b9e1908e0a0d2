package dev.featherlock.micrometer.internal;

import java.util.Locale;

/** The name and the meaning of each meter. */
public enum Definition {
  ACQUISITIONS("Acquisitions in application code, by how they were served"),
  HANDOVERS("Acquisitions by another thread than the last holder"),
  BLOCKED("Time to get a contended lock"),
  BLOCKED_THREADS("Threads that are trying to get a lock now"),
  BLOCKED_LONGEST("How long the oldest of them has been trying"),
  DEADLOCKED_THREADS("Those of them that wait for each other"),
  CAUSED("Time that threads were blocked, by the method that held the lock"),
  WAITED("Time in Object.wait"),
  REVOCATIONS("Reservations taken from their owners"),
  INFLATIONS("Times that a lock gained a queue or a fat lock"),
  DEFLATIONS("Times that a lock lost its queue or its fat lock"),
  CLASSES("Loaded classes, by what the agent did with them"),
  INFO("How the agent was started; always 1");

  /** The tag that names the locked object's class. */
  public static final String CLASS_TAG = "class";

  private final String description;

  Definition(String description) {
    this.description = description;
  }

  /** The name in Micrometer's style, which each registry turns into its own. */
  public String meterName() {
    return "featherlock." + key().replace('_', '.');
  }

  public String description() {
    return description;
  }

  String key() {
    return name().toLowerCase(Locale.ROOT);
  }
}
