package dev.featherlock.runtime.internal.snapshot;

/** What one synchronized method or block did with the locks of one class. */
public record SiteCounts(Location location, Counts counts) {
  /**
   * A place in the source.
   *
   * @param line zero if the class has no line numbers
   */
  public record Location(String className, String methodName, int line) {
    /** Stands for all places past the limit on sites. */
    public static final Location OTHER = new Location("other", "", 0);
  }
}
