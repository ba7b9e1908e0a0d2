/**
 * Every decision that affects speed alone, with its thresholds. Nothing here touches a lock word,
 * so no change to this package can break mutual exclusion.
 */
@NullMarked
package dev.featherlock.runtime.internal.policy;

import org.jspecify.annotations.NullMarked;
