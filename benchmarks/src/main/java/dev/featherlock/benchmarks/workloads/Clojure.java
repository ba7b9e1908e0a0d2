package dev.featherlock.benchmarks.workloads;

import clojure.lang.IFn;

/** A pipeline of Clojure's lazy sequences, whose cells are locked a few times and die young. */
final class Clojure implements Workload {
  private static final String PIPELINE =
      "(fn [] (reduce + (take 20000 (map inc (filter odd? (map #(* 3 %) (iterate inc 0)))))))";

  private final IFn pipeline =
      (IFn) clojure.java.api.Clojure.var("clojure.core", "load-string").invoke(PIPELINE);

  @Override
  public long round() {
    return ((Number) pipeline.invoke()).longValue();
  }
}
