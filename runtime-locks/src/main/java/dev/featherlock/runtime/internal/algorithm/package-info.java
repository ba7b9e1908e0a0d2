/** The lock algorithms: one class each, behind {@link LockAlgorithm}. */
@NullMarked
package dev.featherlock.runtime.internal.algorithm;

import org.jspecify.annotations.NullMarked;
