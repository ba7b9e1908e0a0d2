/** A small agent that counts how deeply the JVM's monitors nest. */
@NullMarked
package dev.featherlock.benchmarks.nesting;

import org.jspecify.annotations.NullMarked;
