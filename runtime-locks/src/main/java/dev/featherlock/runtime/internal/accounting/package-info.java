/** Totals of the agent's own work, which are kept whether or not locks are measured. */
@NullMarked
package dev.featherlock.runtime.internal.accounting;

import org.jspecify.annotations.NullMarked;
