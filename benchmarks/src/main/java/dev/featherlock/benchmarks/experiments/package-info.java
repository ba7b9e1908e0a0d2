/** What each experiment runs, and how its results are shown. */
@NullMarked
package dev.featherlock.benchmarks.experiments;

import org.jspecify.annotations.NullMarked;
