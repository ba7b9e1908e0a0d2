/** JMH benchmarks of one acquisition and release, for each way that code takes a lock. */
@NullMarked
package dev.featherlock.benchmarks.paths;

import org.jspecify.annotations.NullMarked;
