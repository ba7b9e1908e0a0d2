/** Whose lock an object has, and why. */
@NullMarked
package dev.featherlock.instrumentation.internal.ownership;

import org.jspecify.annotations.NullMarked;
