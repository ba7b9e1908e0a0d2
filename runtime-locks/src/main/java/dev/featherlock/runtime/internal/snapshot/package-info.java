/** Immutable copies of the counters. Nothing here runs on a lock path. */
@NullMarked
package dev.featherlock.runtime.internal.snapshot;

import org.jspecify.annotations.NullMarked;
