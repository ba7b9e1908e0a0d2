/** Exclusion, visibility and wake-ups of multi-level locks, under jcstress. */
@NullMarked
package dev.featherlock.stress.multilevel;

import org.jspecify.annotations.NullMarked;
