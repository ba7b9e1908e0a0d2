/** Starts measured JVMs, times them in turns, and keeps what they report. */
@NullMarked
package dev.featherlock.benchmarks.harness;

import org.jspecify.annotations.NullMarked;
