/** Counters of what locks do. */
@NullMarked
package dev.featherlock.runtime.internal.metrics;

import org.jspecify.annotations.NullMarked;
