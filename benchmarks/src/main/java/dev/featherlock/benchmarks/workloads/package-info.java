/** Repeatable rounds of work: on third-party libraries, and on bare locking patterns. */
@NullMarked
package dev.featherlock.benchmarks.workloads;

import org.jspecify.annotations.NullMarked;
