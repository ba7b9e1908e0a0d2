package dev.featherlock.agent.internal.explain;

/**
 * How much one run reads before it refuses.
 *
 * @param entries files and archive entries, in all
 * @param nesting archives within an archive, one inside the other
 * @param classBytes one class file, unpacked
 * @param archiveBytes one nested archive, unpacked
 * @param totalBytes class files and nested archives, unpacked, in all
 */
record Limits(int entries, int nesting, long classBytes, long archiveBytes, long totalBytes) {
  static final long MIB = 1 << 20;
  static final Limits DEFAULT = new Limits(1_000_000, 3, 16 * MIB, 512 * MIB, 4096 * MIB);
}
