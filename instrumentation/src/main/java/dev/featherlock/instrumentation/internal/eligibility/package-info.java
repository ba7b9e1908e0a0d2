/** Decides which objects may be taken over, and gives the reasons. */
@NullMarked
package dev.featherlock.instrumentation.internal.eligibility;

import org.jspecify.annotations.NullMarked;
