/** A counter and a bank, under multi-level locks and their rivals. */
@NullMarked
package dev.featherlock.benchmarks.multilevel;

import org.jspecify.annotations.NullMarked;
