/** The command line behind the {@code benchmarks/run} script. */
@NullMarked
package dev.featherlock.benchmarks.cli;

import org.jspecify.annotations.NullMarked;
