/** Whose lock an object has, and why. */
@NullMarked
package dev.featherlock.instrumentation.internal.eligibility;

import org.jspecify.annotations.NullMarked;
