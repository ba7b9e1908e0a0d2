/** What every measured JVM needs: its threads, and its way to report figures. */
@NullMarked
package dev.featherlock.benchmarks.probe;

import org.jspecify.annotations.NullMarked;
