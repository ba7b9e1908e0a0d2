/** Keeps the rewriter's results from one launch to the next. */
@NullMarked
package dev.featherlock.instrumentation.internal.cache;

import org.jspecify.annotations.NullMarked;
