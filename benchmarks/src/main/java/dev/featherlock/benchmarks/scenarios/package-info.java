/** Programs that each measure one property of a lock, in a JVM of their own. */
@NullMarked
package dev.featherlock.benchmarks.scenarios;

import org.jspecify.annotations.NullMarked;
