package dev.featherlock.benchmarks.workloads;

/** A repeatable piece of work. */
public interface Workload {
  /** Does the work once. The checksum is the same in every round, on every correct JVM. */
  long round() throws Exception;
}
