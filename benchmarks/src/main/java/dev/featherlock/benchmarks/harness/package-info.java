/** Starts measured JVMs in a fair order, and keeps what they report. */
@NullMarked
package dev.featherlock.benchmarks.harness;

import org.jspecify.annotations.NullMarked;
